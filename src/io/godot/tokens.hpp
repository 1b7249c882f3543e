// The words, strings and signs of Godot's text format.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace crowdblend::io::godot {

class SceneFile;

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

}  // namespace crowdblend::io::godot
