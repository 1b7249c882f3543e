#include "src/io/unity/yaml.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>
#include <utility>

#include "src/io/text/failure.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::unity {
namespace {

/// The value of a "\uXXXX" at the start of `text`, or 0.
char32_t escaped_unit(std::string_view text) {
  unsigned unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return 0;
  return std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr == text.data() + 6 ? unit : 0;
}

/// Rewrites the escapes that Unity uses and yaml-cpp refuses or misreads, in values that start with a double quote:
/// surrogate pairs, "\_" and "\N".
std::string with_plain_escapes(std::string_view text) {
  std::string out;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') quoted = !quoted && text.substr(0, at).ends_with(": ");
    if (!quoted || text[at] != '\\' || at + 1 == text.size()) {
      out += text[at];
      continue;
    }
    const char32_t high = escaped_unit(text.substr(at));
    const char32_t low = (high & 0xFC00) == 0xD800 ? escaped_unit(text.substr(at + 6)) : 0;
    if ((low & 0xFC00) == 0xDC00) {
      append_utf8(out, join_surrogates(high, low));
      at += 11;
    } else if (++at; text[at] == '_' || text[at] == 'N') {
      out += text[at] == '_' ? "\\u00A0" : "\\u0085";
    } else {
      out += text.substr(at - 1, 2);
    }
  }
  return out;
}

/// Faults are thrown as yaml-cpp's own, which carry the place.
class YamlBuilder : public YAML::EventHandler {
 public:
  YamlBuilder(std::string_view text, std::size_t first_line) : text_(text), first_line_(first_line), open_(1) {}

  Yaml take() { return open_[0].node.items.empty() ? Yaml() : std::move(open_[0].node.items[0]); }

  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override {}
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t) override {
    throw YAML::ParserException(mark, "a YAML alias, which Unity never writes");
  }
  void OnNull(const YAML::Mark& mark, YAML::anchor_t) override {
    // To Unity, a state called Null has a name like any other.
    const std::string_view rest = text_.substr(std::min<std::size_t>(std::max(mark.pos, 0), text_.size()), 5);
    const std::string_view word = rest.substr(0, rest.find('\n'));
    add_scalar(mark, word == "~" || fold_name(word) == "null" ? word : "");
  }
  void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t, const std::string& value) override {
    if (!is_utf8(value)) throw YAML::ParserException(mark, "an escape that is no Unicode character");
    add_scalar(mark, value);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {
    start(mark, false);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {
    start(mark, true);
  }
  void OnSequenceEnd() override { end(); }
  void OnMapEnd() override { end(); }

 private:
  struct Open {
    Yaml node{};
    bool is_map = false;
    /// A key that waits for its value.
    std::optional<std::string> key{};
  };

  std::size_t line_of(const YAML::Mark& mark) const { return first_line_ + std::max(mark.line, 0); }

  void add_scalar(const YAML::Mark& mark, std::string_view value) {
    add({.text = std::string(value), .line = line_of(mark)});
  }

  void add(Yaml node) {
    Open& parent = open_.back();
    if (parent.is_map && !parent.key) {
      parent.key = std::move(node.text);
      return;
    }
    node.key = std::exchange(parent.key, std::nullopt).value_or("");
    parent.node.items.push_back(std::move(node));
  }

  void start(const YAML::Mark& mark, bool is_map) {
    if (open_.size() > max_yaml_depth) {
      throw YAML::ParserException(mark, fmt::format("nesting deeper than the limit of {}", max_yaml_depth));
    }
    open_.push_back({{.line = line_of(mark)}, is_map});
  }

  void end() {
    Yaml node = std::move(open_.back().node);
    open_.pop_back();
    add(std::move(node));
  }

  std::string_view text_;
  std::size_t first_line_;
  /// The collections being filled, below one that receives the root.
  std::vector<Open> open_;
};

/// yaml-cpp holds every token of a bracketed value before it reports the first, so depth is limited ahead of it.
bool has_deep_brackets(std::string_view text) {
  constexpr std::size_t most_open = 10'000;  // Names may hold brackets that never close.
  std::size_t open = 0;
  return std::ranges::any_of(text, [&](char c) {
    if (c == '[' || c == '{') ++open;
    if ((c == ']' || c == '}') && open > 0) --open;
    return open > most_open;
  });
}

}  // namespace

const Yaml& Yaml::operator[](std::string_view wanted) const {
  static const Yaml absent;
  const auto found = std::ranges::find(items, wanted, &Yaml::key);
  return found == items.end() ? absent : *found;
}

float number_in(const Yaml& field, float absent, const std::string& source) {
  if (!field) return absent;
  if (const auto value = parse_number<float>(field.text)) return *value;
  throw failure_at(source, field.line,
                   fmt::format("expected a number for {}, not {}", excerpt(field.key), excerpt(field.text)));
}

Yaml parse_yaml(std::string_view text, const std::string& source, std::size_t first_line) {
  if (text.size() > max_document_bytes || has_deep_brackets(text)) {
    throw failure_at(
        source, first_line,
        fmt::format("the object passes the limit of {} bytes or {} levels", max_document_bytes, max_yaml_depth),
        ErrorCode::limit_exceeded);
  }
  const std::string plain = with_plain_escapes(text);
  std::istringstream stream(plain);
  YamlBuilder builder(plain, first_line);
  try {
    YAML::Parser(stream).HandleNextDocument(builder);
  } catch (const YAML::Exception& error) {
    throw failure_at(source, first_line + std::max(error.mark.line, 0), "bad YAML: " + error.msg);
  }
  return builder.take();
}

}  // namespace crowdblend::io::unity
