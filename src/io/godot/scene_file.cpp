#include "src/io/godot/scene_file.hpp"

#include <fmt/format.h>

#include "src/io/collector.hpp"
#include "src/io/godot/tokens.hpp"
#include "src/io/text/text.hpp"

namespace crowdblend::io::godot {
namespace {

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
