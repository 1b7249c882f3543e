#include "src/io/space_file/json.hpp"

#include <algorithm>
#include <cstdint>
#include <istream>
#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "src/io/text/failure.hpp"
#include "src/io/text/inline_fmt.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io {
namespace {

/// With `float` numbers: going by way of double would round twice.
using Library = nlohmann::basic_json<std::map, std::vector, std::string, bool, std::int64_t, std::uint64_t, float>;

constexpr std::size_t max_levels = 128;
constexpr std::size_t max_keys = 256;
constexpr std::size_t max_values = 1'000'000;

/// Feeds the parser, and knows how far it has read.
class Source : public std::streambuf {
 public:
  explicit Source(std::string& text) : counted_(text.data()) {
    setg(text.data(), text.data(), text.data() + text.size());
  }

  /// Leaves out the last byte read, which after a number is one of look-ahead.
  std::size_t line() {
    for (; gptr() - counted_ > 1; ++counted_) line_ += *counted_ == '\n' ? 1 : 0;
    return line_;
  }

 private:
  const char* counted_;
  std::size_t line_ = 1;
};

class TreeBuilder : public nlohmann::json_sax<Library> {
 public:
  TreeBuilder(Source& source, const std::string& name) : source_(source), name_(name) {}

  Json take() { return std::move(root_); }

  bool null() override { return add({}); }
  bool boolean(bool value) override { return add({.type = Json::Type::boolean, .boolean = value}); }
  // Only integers with a minus sign come here, so 0 was written -0.
  bool number_integer(std::int64_t value) override {
    return add_number(value == 0 ? -0.0f : static_cast<float>(value));
  }
  bool number_unsigned(std::uint64_t value) override { return add_number(static_cast<float>(value)); }
  bool number_float(float value, const std::string&) override { return add_number(value); }
  bool string(std::string& value) override { return add({.type = Json::Type::text, .text = value}); }
  bool binary(binary_t&) override { fail("binary data is not JSON"); }
  bool start_object(std::size_t) override { return open(Json::Type::object); }
  bool start_array(std::size_t) override { return open(Json::Type::list); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    if (const Json* earlier = open_.back()->find(name)) {
      fail(fmt::format("the key {} is already given on line {}", excerpt(name), earlier->line));
    }
    check_limit(open_.back()->items.size(), max_keys, "keys in one object");
    key_ = name;
    return true;
  }

  bool parse_error(std::size_t, const std::string& token, const Library::exception& error) override {
    constexpr int number_overflow = 406;
    if (error.id == number_overflow) fail(fmt::format("the number {} is too large", excerpt(token)));
    // The library's text is "[id] where - cause; last read: 'token'", and the token may be of any length.
    std::string_view cause = error.what();
    if (const auto dash = cause.find(" - "); dash != std::string_view::npos) cause.remove_prefix(dash + 3);
    const bool closed_early =
        cause.starts_with("unexpected '}'; expected s") || cause.starts_with("unexpected ']'; expected '['");
    fail(fmt::format("not valid JSON: {}{}", cause.substr(0, cause.find("; last read")),
                     closed_early ? " (is there a comma after the last item?)" : ""));
  }

 private:
  [[noreturn]] void fail(std::string_view cause, ErrorCode code = ErrorCode::bad_data) {
    throw failure_at(name_, source_.line(), cause, code);
  }

  void check_limit(std::size_t held, std::size_t limit, std::string_view what) {
    if (held >= limit) fail(fmt::format("more than the limit of {} {}", limit, what), ErrorCode::limit_exceeded);
  }

  bool add(Json value) {
    check_limit(values_++, max_values, "values");
    value.key = std::exchange(key_, {});
    value.line = source_.line();
    (open_.empty() ? root_ : open_.back()->items.emplace_back()) = std::move(value);
    return true;
  }

  bool add_number(float value) { return add({.type = Json::Type::number, .number = value}); }

  bool open(Json::Type type) {
    check_limit(open_.size(), max_levels, "levels of nested JSON");
    add({.type = type});
    open_.push_back(open_.empty() ? &root_ : &open_.back()->items.back());
    return true;
  }

  bool close() {
    open_.pop_back();
    return true;
  }

  Source& source_;
  const std::string& name_;
  Json root_;
  std::vector<Json*> open_;  // Only the innermost grows, so none of them moves.
  std::string key_;
  std::size_t values_ = 0;
};

}  // namespace

const Json* Json::find(std::string_view name) const {
  const auto found = std::find_if(items.begin(), items.end(), [&](const Json& item) { return item.key == name; });
  return found == items.end() ? nullptr : &*found;
}

Json parse_json(std::string text, const std::string& source_name) {
  Source source(text);
  std::istream stream(&source);
  TreeBuilder builder(source, source_name);
  Library::sax_parse(stream, &builder, Library::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
  return builder.take();
}

std::string json_string(std::string_view text) { return Library(std::string(text)).dump(); }

}  // namespace crowdblend::io
