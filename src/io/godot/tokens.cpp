#include "src/io/godot/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "src/io/godot/scene_file.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

constexpr std::string_view signs = "[](){},:=";
constexpr std::size_t max_value_depth = 1000;

bool ends_word(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '"' || c == ';' || signs.find(c) != signs.npos;
}

/// Takes `digits` hexadecimal digits off the front of `text`; U+FFFD if they are not there.
char32_t take_hex(std::string_view& text, std::size_t digits) {
  unsigned code = 0;
  if (text.size() < digits || std::from_chars(text.data(), text.data() + digits, code, 16).ptr != text.data() + digits)
    return 0xFFFD;
  text.remove_prefix(digits);
  return code;
}

/// Takes what follows a \u or \U, and the second half of a surrogate pair.
char32_t take_code_point(std::string_view& text, char letter) {
  const char32_t code = take_hex(text, letter == 'u' ? 4 : 6);
  if (code >= 0xD800 && code < 0xDC00 && text.starts_with("\\u")) {
    text.remove_prefix(2);
    return join_surrogates(code, take_hex(text, 4));
  }
  return code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0xFFFD : code;
}

}  // namespace

std::string Token::decoded() const {
  if (kind != Kind::string) return std::string(text);
  std::string out;
  for (std::string_view rest = text.substr(1, text.size() - 2); !rest.empty();) {
    const bool escaped = rest[0] == '\\' && rest.size() > 1;
    const char c = rest[escaped ? 1 : 0];
    rest.remove_prefix(escaped ? 2 : 1);
    const std::size_t control = escaped ? std::string_view("btnfr").find(c) : std::string_view::npos;
    if (escaped && (c == 'u' || c == 'U')) {
      append_utf8(out, take_code_point(rest, c));
    } else {
      out += control == std::string_view::npos ? c : "\b\t\n\f\r"[control];
    }
  }
  return out;
}

std::string_view Tokens::take(std::size_t bytes) {
  const std::string_view taken = rest_.substr(0, bytes);
  line_ += std::count(taken.begin(), taken.end(), '\n');
  rest_.remove_prefix(taken.size());
  return taken;
}

void Tokens::skip_blanks() {
  take(rest_.find_first_not_of(" \t\n"));
  while (rest_.starts_with(';')) {
    take(rest_.find('\n'));
    take(rest_.find_first_not_of(" \t\n"));
  }
}

std::size_t Tokens::string_length() const {
  for (std::size_t at = 1; at < rest_.size(); at += rest_[at] == '\\' ? 2 : 1) {
    if (rest_[at] == '"') return at + 1;
  }
  file_.fail(line_, "a quote is never closed; the file may be cut short");
}

Token Tokens::next() {
  skip_blanks();
  if (rest_.empty()) return {};
  if (rest_.starts_with("&\"") || rest_.starts_with("^\"") || rest_.starts_with("@\"")) take(1);
  if (rest_[0] == '"') return {Token::Kind::string, take(string_length())};
  if (signs.find(rest_[0]) != signs.npos) return {Token::Kind::sign, take(1)};
  return {Token::Kind::word, take(std::find_if(rest_.begin(), rest_.end(), ends_word) - rest_.begin())};
}

void Tokens::expect(char sign) {
  const Token token = next();
  if (!token.is(sign)) file_.fail(line_, fmt::format("expected {}, not {}", sign, excerpt(token.text)));
}

std::string Tokens::key() {
  skip_blanks();
  if (rest_.starts_with("<<<<<<<")) file_.fail(line_, "a merge conflict; resolve it first");
  std::string name = rest_.starts_with('"') ? next().decoded() : std::string(trim(take(rest_.find_first_of("=\n"))));
  if (!peek().is('=') || rest_.starts_with('\n')) file_.fail(line_, "expected NAME = VALUE, not " + excerpt(name));
  next();
  return name;
}

std::string_view Tokens::value() {
  skip_blanks();
  const char* start = rest_.data();
  const std::size_t first_line = line_;
  std::string closers;
  // A word goes on into a bracket that touches it, as in Vector2(0, 1) and Array[int]([1]).
  for (bool more = true; more;) {
    const Token token = next();
    if (token.kind == Token::Kind::end) file_.fail(first_line, "the value never ends; the file may be cut short");
    const std::size_t opener =
        token.kind == Token::Kind::sign ? std::string_view("[({").find(token.text[0]) : signs.npos;
    if (opener != signs.npos) {
      closers += "])}"[opener];
      if (closers.size() > max_value_depth)
        file_.fail(line_, fmt::format("nesting deeper than the limit of {}", max_value_depth));
    } else if (token.is(']') || token.is(')') || token.is('}') ||
               (token.kind == Token::Kind::sign && closers.empty())) {
      if (!closers.ends_with(token.text[0])) file_.fail(line_, fmt::format("{} is out of place", excerpt(token.text)));
      closers.pop_back();
    }
    more = !closers.empty() || rest_.starts_with('(') || (token.kind == Token::Kind::word && rest_.starts_with('['));
  }
  return {start, rest_.data()};
}

}  // namespace crowdblend::io::godot
