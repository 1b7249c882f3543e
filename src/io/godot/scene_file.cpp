#include "src/io/godot/scene_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <string>
#include <string_view>

#include "src/io/collector.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

// The words, strings and signs of Godot's text format.

struct Token {
  enum class Kind { end, word, string, sign };

  Kind kind = Kind::end;
  /// As in the file. A string has its quotes, but not a leading & or ^.
  std::string_view text{};

  bool is(char sign) const { return kind == Kind::sign && text[0] == sign; }
  /// A word as it is, and a string without its quotes and escapes.
  std::string decoded() const;
};

/// Skips blanks and comments, and counts lines. Throws Failure through the file.
class Tokens {
 public:
  Tokens(const SceneFile& file, std::string_view text, std::size_t line) : file_(file), rest_(text), line_(line) {}

  Token next();
  Token peek() const { return Tokens(*this).next(); }
  /// Takes that sign, or fails.
  void expect(char sign);
  /// A property's name and the = after it. Unless it is quoted it may hold any sign.
  std::string key();
  /// One whole value, over any number of lines.
  std::string_view value();

  std::size_t line() const { return line_; }

 private:
  void skip_blanks();
  std::string_view take(std::size_t bytes);
  std::size_t string_length() const;

  const SceneFile& file_;
  std::string_view rest_;
  std::size_t line_;
};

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

Tokens tokens_of(const Value& value) { return {*value.file, value.text, value.line}; }

Value take_value(Tokens& tokens, const Value& outer) { return {outer.file, tokens.line(), tokens.value()}; }

Link take_link(Tokens& tokens, const Value& value) {
  const Token word = tokens.next();
  if (word.text != "SubResource" && word.text != "ExtResource")
    value.fail("expected a resource, not " + excerpt(word.text));
  tokens.expect('(');
  Link link{word.text == "ExtResource", tokens.next().decoded()};
  tokens.expect(')');
  return link;
}

/// From after the opening bracket to after the closing one.
Section read_heading(const SceneFile& file, Tokens& tokens) {
  Section section{.file = &file, .line = tokens.line(), .tag = tokens.next().decoded()};
  for (Token key = tokens.next(); !key.is(']'); key = tokens.next()) {
    tokens.expect('=');
    const std::string_view text = tokens.value();
    if (key.text == "instance") section.instance = Value{&file, tokens.line(), text}.link();
    section.attributes[key.decoded()] = Tokens(file, text, tokens.line()).next().decoded();
  }
  section.type = section.attribute("type");
  return section;
}

std::string read_text(LineReader& lines) {
  try {
    return lines.rest(max_engine_file_bytes);
  } catch (const Failure& failure) {
    if (failure.error().code != ErrorCode::bad_data || lines.line_number() > 1) throw;
    throw Failure(ErrorCode::bad_data, lines.name() + ": this is a binary file; in Godot, save it as .tscn or .tres");
  }
}

}  // namespace

std::string Value::string() const {
  Tokens tokens = tokens_of(*this);
  Token token = tokens.next();
  if (token.text == "NodePath") {
    tokens.expect('(');
    token = tokens.next();
  }
  if (token.kind != Token::Kind::string) fail("expected a string, not " + excerpt(text));
  return token.decoded();
}

bool Value::boolean() const {
  if (text != "true" && text != "false") fail("expected true or false, not " + excerpt(text));
  return text == "true";
}

float Value::number() const {
  if (const auto value = parse_number<float>(text)) return *value;
  fail("expected a number, not " + excerpt(text));
}

std::vector<float> Value::numbers() const {
  Tokens tokens = tokens_of(*this);
  if (!tokens.next().is('[')) tokens.expect('(');
  std::vector<float> values;
  for (Token token = tokens.next(); !token.is(')') && !token.is(']'); token = tokens.next()) {
    if (!token.is(',')) values.push_back(Value{file, tokens.line(), token.text}.number());
  }
  return values;
}

std::optional<Link> Value::link() const {
  Tokens tokens = tokens_of(*this);
  return text == "null" ? std::nullopt : std::optional(take_link(tokens, *this));
}

std::vector<Value> Value::items() const {
  Tokens tokens = tokens_of(*this);
  if (tokens.peek().text == "Array") {  // A typed array starts with Array[Type](.
    while (tokens.peek().kind != Token::Kind::end && !tokens.next().is(']')) continue;
    tokens.expect('(');
  }
  tokens.expect('[');
  std::vector<Value> values;
  while (!tokens.peek().is(']')) {
    values.push_back(take_value(tokens, *this));
    if (!tokens.peek().is(']')) tokens.expect(',');
  }
  return values;
}

std::vector<std::pair<std::string, Value>> Value::entries() const {
  Tokens tokens = tokens_of(*this);
  while (!tokens.next().is('{')) {  // A typed dictionary starts with Dictionary[Key, Value](.
    if (tokens.peek().kind == Token::Kind::end) fail("expected a dictionary, not " + excerpt(text));
  }
  std::vector<std::pair<std::string, Value>> members;
  for (Token key = tokens.next(); !key.is('}'); key = tokens.next()) {
    if (key.is(',')) continue;
    tokens.expect(':');
    members.emplace_back(key.decoded(), take_value(tokens, *this));
  }
  return members;
}

void Value::fail(std::string_view cause) const { file->fail(line, cause); }

std::string Section::attribute(std::string_view key) const {
  const auto found = attributes.find(key);
  return found == attributes.end() ? "" : found->second;
}

const Value* Section::find(std::string_view key) const {
  const auto found = properties.find(key);
  return found == properties.end() ? nullptr : &found->second;
}

std::string Section::string(std::string_view key, std::string_view absent) const {
  return find(key) != nullptr ? find(key)->string() : std::string(absent);
}

float Section::number(std::string_view key, float absent) const {
  return find(key) != nullptr ? find(key)->number() : absent;
}

bool Section::boolean(std::string_view key, bool absent) const {
  return find(key) != nullptr ? find(key)->boolean() : absent;
}

SceneFile::SceneFile(LineReader lines, Kind kind) : name_(lines.name()), text_(read_text(lines)) {
  Tokens tokens(*this, text_, 1);
  if (tokens.peek().kind == Token::Kind::end) fail(1, "the file is empty");
  if (!tokens.peek().is('[') && kind == Kind::settings) fail(1, "expected a [section]");
  if (is_lfs_pointer(text_)) fail(1, "this is a Git LFS pointer; run `git lfs pull`");
  if (!tokens.peek().is('['))
    fail(1, "this is not a Godot text scene or resource; in Godot, save it as .tscn or .tres");
  for (Token token = tokens.peek(); token.kind != Token::Kind::end; token = tokens.peek()) {
    if (token.is('[')) {
      tokens.next();
      sections_.push_back(read_heading(*this, tokens));
      continue;
    }
    std::string key = tokens.key();
    const Value value{this, tokens.line(), tokens.value()};
    // Tracks, meshes and tiles make up most of a file, and none of that is wanted.
    Section& section = sections_.back();
    const bool wanted = section.tag != "sub_resource" || section.type.starts_with("Animation");
    if (wanted && !key.starts_with("tracks/")) section.properties.insert_or_assign(std::move(key), value);
  }
  if (kind == Kind::settings) return;
  read_header();
  index_sections();
}

void SceneFile::read_header() {
  const Section& header = sections_.front();
  if (header.tag != "gd_scene" && header.tag != "gd_resource")
    fail(header.line, "expected [gd_scene] or [gd_resource]");
  const std::string format = header.attribute("format");
  if (format != "2" && format != "3" && format != "4") {
    fail(header.line, fmt::format("format {} is not read; Godot 3 and 4 write 2, 3 or 4", excerpt(format)));
  }
  is_godot_3_ = format == "2";
}

void SceneFile::index_sections() {
  for (Section& section : sections_) {
    if (section.tag == "resource") {
      section.type = sections_.front().type;
      main_resource_ = &section;
    } else if (section.tag == "sub_resource" || section.tag == "ext_resource") {
      const std::string id = section.attribute("id");
      if (!by_id_.emplace(std::pair(section.tag == "ext_resource", id), &section).second) {
        fail(section.line, "a second resource has the id " + excerpt(id));
      }
    }
  }
}

const Section* SceneFile::find(const Link& link) const {
  const auto found = by_id_.find({link.external, link.id});
  return found == by_id_.end() ? nullptr : found->second;
}

void SceneFile::fail(std::size_t line, std::string_view cause) const { throw failure_at(name_, line, cause); }

}  // namespace crowdblend::io::godot
