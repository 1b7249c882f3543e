#include "src/io/text/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <vector>

#ifdef CROWDBLEND_WITH_FAST_FLOAT
#include <fast_float/fast_float.h>
#endif

namespace crowdblend::io {
namespace {

constexpr std::array<std::string_view, 8> blanks = {" ", "\t", "\n", "\r", "\u00A0", "\u202F", "\u200B", "\uFEFF"};

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

bool is_visible_ascii(char byte) { return byte > ' ' && byte <= '~'; }

std::size_t leading_blank(std::string_view text) {
  if (text.empty() || is_visible_ascii(text.front())) return 0;
  const auto* found = std::find_if(blanks.begin(), blanks.end(), [&](auto blank) { return text.starts_with(blank); });
  return found == blanks.end() ? 0 : found->size();
}

std::size_t trailing_blank(std::string_view text) {
  if (text.empty() || is_visible_ascii(text.back())) return 0;
  const auto* found = std::find_if(blanks.begin(), blanks.end(), [&](auto blank) { return text.ends_with(blank); });
  return found == blanks.end() ? 0 : found->size();
}

struct Decoded {
  char32_t code = 0;
  /// In bytes; 0 if the character is malformed.
  std::size_t length = 0;
};

/// `text` is not empty.
Decoded first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return {};
  char32_t code = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!is_continuation(byte)) return {};
    code = code << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 5> least = {0, 0, 0x80, 0x800, 0x10000};
  if (code < least[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, length};
}

/// Whether it commands a terminal, breaks a line or changes the direction of the text around it.
bool steers_display(char32_t code) {
  const auto within = [&](char32_t first, char32_t last) { return code >= first && code <= last; };
  const bool control = code < 0x20 || within(0x7F, 0x9F);
  const bool separator = within(0x2028, 0x2029);
  const bool bidirectional =
      code == 0x061C || within(0x200E, 0x200F) || within(0x202A, 0x202E) || within(0x2066, 0x2069);
  return control || separator || bidirectional;
}

struct Accent {
  char32_t mark;
  /// Each of these is the same as the plain letter at its place, followed by the combining mark.
  std::u32string_view accented;
  std::u32string_view plain;
};

constexpr Accent accents[] = {
    {0x300, U"ÀÈÌÒÙàèìòùЀЍѐѝ", U"AEIOUaeiouЕИеи"},
    {0x301, U"ÁÉÍÓÚÝáéíóúýĆćĹĺŃńŔŕŚśŹźЃЌѓќ", U"AEIOUYaeiouyCcLlNnRrSsZzГКгк"},
    {0x302, U"ÂÊÎÔÛâêîôûĈĉĜĝĤĥĴĵŜŝŴŵŶŷ", U"AEIOUaeiouCcGgHhJjSsWwYy"},
    {0x303, U"ÃÑÕãñõĨĩŨũ", U"ANOanoIiUu"},
    {0x304, U"ĀāĒēĪīŌōŪū", U"AaEeIiOoUu"},
    {0x306, U"ĂăĔĕĞğĬĭŎŏŬŭЎЙйў", U"AaEeGgIiOoUuУИиу"},
    {0x307, U"ĊċĖėĠġŻż", U"CcEeGgZz"},
    {0x308, U"ÄËÏÖÜäëïöüÿŸЁЇёї", U"AEIOUaeiouyYЕІеі"},
    {0x30A, U"ÅåŮů", U"AaUu"},
    {0x30B, U"ŐőŰű", U"OoUu"},
    {0x30C, U"ČčĎďĚěĽľŇňŘřŠšŤťŽž", U"CcDdEeLlNnRrSsTtZz"},
    {0x327, U"ÇçĢģĶķĻļŅņŖŗŞşŢţ", U"CcGgKkLlNnRrSsTt"},
    {0x328, U"ĄąĘęĮįŲų", U"AaEeIiUu"},
};

/// Of an ASCII, Latin-1, Greek or Cyrillic capital.
char32_t small_letter(char32_t code) {
  const bool is_capital = (code >= 'A' && code <= 'Z') || (code >= 0xC0 && code <= 0xDE && code != 0xD7) ||
                          (code >= 0x391 && code <= 0x3A9) || (code >= 0x410 && code <= 0x42F);
  return is_capital ? code + 0x20 : code;
}

char32_t narrow_form(char32_t code) { return code >= 0xFF01 && code <= 0xFF5E ? code - 0xFF01 + '!' : code; }

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

/// Whether an unsigned number that from_chars found out of range is below 1.
bool is_tiny(std::string_view number) {
  const std::size_t mark = std::min(number.find_first_of("eE"), number.size());
  const auto point = static_cast<double>(std::min(number.find('.'), mark));
  const auto first_digit = static_cast<double>(number.find_first_of("123456789"));
  const std::string exponent_text(number.substr(std::min(mark + 1, number.size())));
  const auto exponent = static_cast<double>(std::strtoll(exponent_text.c_str(), nullptr, 10));
  return point - first_digit + exponent < 0;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = (text[at] & 0x80) == 0 ? 1 : first_character(text.substr(at)).length;
    if (length == 0) return false;
    at += length;
  }
  return true;
}

std::size_t utf8_length(std::string_view text) { return first_character(text).length; }

void append_utf8(std::string& text, char32_t code_point) {
  const int extra = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> leads = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[extra] | code_point >> (6 * extra));
  for (int i = extra - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F));
}

std::string_view trim(std::string_view text) {
  while (const std::size_t length = leading_blank(text)) text.remove_prefix(length);
  while (const std::size_t length = trailing_blank(text)) text.remove_suffix(length);
  return text;
}

std::string fold_name(std::string_view name) {
  std::string folded;
  for (name = trim(name); !name.empty(); name = trim(name.substr(1))) {
    const auto byte = static_cast<unsigned char>(name.front());
    const bool capital = (byte >= 'A' && byte <= 'Z') || (folded.ends_with('\xC3') && byte <= 0x9E && byte != 0x97);
    if (byte != '-' && byte != '_') folded += static_cast<char>(capital ? byte + 0x20 : byte);
  }
  return folded;
}

std::string plain_letters(std::string_view text) {
  // U+00C0 to U+00FF; "." for those that are no letter with an accent.
  constexpr std::string_view bases = "AAAAAA.CEEEEIIII.NOOOOO..UUUUY..aaaaaa.ceeeeiiii.nooooo..uuuuy.y";
  static_assert(bases.size() == 64);
  std::string plain;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    const std::string_view bytes = text.substr(0, std::max<std::size_t>(length, 1));
    if (code >= 0xC0 && code <= 0xFF && bases[code - 0xC0] != '.') {
      plain += bases[code - 0xC0];
    } else if (narrow_form(code) != code) {
      plain += static_cast<char>(narrow_form(code));
    } else if (code < 0x300 || code > 0x36F) {
      plain += bytes;
    }
    text.remove_prefix(bytes.size());
  }
  return plain;
}

std::string fold_form(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const Decoded next = first_character(text);
    text.remove_prefix(std::max<std::size_t>(next.length, 1));
    const auto has_it = [&](const Accent& accent) {
      return accent.accented.find(next.code) != std::u32string_view::npos;
    };
    const Accent* accent = next.code < 0x80 ? std::end(accents) : std::ranges::find_if(accents, has_it);
    if (accent == std::end(accents)) {
      append_utf8(folded, small_letter(narrow_form(next.code)));
    } else {
      append_utf8(folded, small_letter(accent->plain[accent->accented.find(next.code)]));
      append_utf8(folded, accent->mark);
    }
  }
  return folded;
}

std::string printable(std::string_view text, char stand_in) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, length] = first_character(text);
    shown += length == 0 || steers_display(code) ? std::string_view(&stand_in, 1) : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length < text.size() && is_continuation(text[length])) ++length;
  return '"' + printable(text.substr(0, length), ' ') + (length < text.size() ? "...\"" : "\"");
}

std::string_view nearest_name(std::string_view name, std::span<const std::string_view> known) {
  const std::string folded = fold_name(name.substr(0, 64));
  return *std::min_element(known.begin(), known.end(), [&](auto a, auto b) {
    return edit_distance(folded, fold_name(a)) < edit_distance(folded, fold_name(b));
  });
}

template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  constexpr std::string_view minus_sign = "\u2212";
  const std::size_t minus = text.starts_with('-') ? 1 : text.starts_with(minus_sign) ? minus_sign.size() : 0;
  text.remove_prefix(text.starts_with('+') ? 1 : minus);
  if (text.empty() || text.front() == '-') return std::nullopt;
  Number value = 0;
#ifdef CROWDBLEND_WITH_FAST_FLOAT
  using fast_float::from_chars;
#else
  using std::from_chars;
#endif
  const auto [end, error] = from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size()) return std::nullopt;
  // Out of range, the standard leaves `value` alone. fast_float gives 0 or infinity, and only later releases an error.
  if (error != std::errc()) value = is_tiny(text) ? 0 : std::numeric_limits<Number>::infinity();
  return minus != 0 ? -value : value;
}

template std::optional<float> parse_number(std::string_view);
template std::optional<double> parse_number(std::string_view);

}  // namespace crowdblend::io
