// Small operations on UTF-8 text, shared by every reader.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace crowdblend::io {

bool is_utf8(std::string_view text);

/// The bytes in the first character of `text`, which is not empty; 0 if that is malformed.
std::size_t utf8_length(std::string_view text);

void append_utf8(std::string& text, char32_t code_point);

/// The code point of a UTF-16 surrogate pair.
inline char32_t join_surrogates(char32_t high, char32_t low) {
  return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

/// Without the spaces, tabs, line breaks and no-break or zero-width spaces at either end.
std::string_view trim(std::string_view text);

/// A name without what people vary: ASCII and Latin-1 case, spaces, hyphens and underscores.
std::string fold_name(std::string_view name);

/// With plain ASCII for each accented Latin-1 letter and each full-width form, and without combining accents.
std::string plain_letters(std::string_view text);

/// The same for two texts that differ only in case, in full-width forms, or in whether the accent of a European letter
/// is part of it or follows it. Unlike plain_letters(), it tells one accent from another.
std::string fold_form(std::string_view text);

/// Fit to show to people: `stand_in` replaces each control character (C0, DEL and C1), line or paragraph separator,
/// bidirectional control, and byte that is not UTF-8.
std::string printable(std::string_view text, char stand_in = '?');

/// For messages: in quotes, printable, and cut to about 60 bytes.
std::string excerpt(std::string_view text);

/// The entry of `known`, which is not empty, that is the fewest edits from `name`.
std::string_view nearest_name(std::string_view name, std::span<const std::string_view> known);

/// The float or double nearest to a decimal number, "nan" or "inf", whatever the locale. Takes a leading "+" or
/// U+2212. Overflow gives infinity and underflow 0.
template <class Number>
std::optional<Number> parse_number(std::string_view text);

/// Whether this is what a clone holds in place of a file that Git LFS has not fetched.
inline bool is_lfs_pointer(std::string_view bytes) { return bytes.starts_with("version https://git-lfs"); }

}  // namespace crowdblend::io
