// Small helpers for reading words and for writing messages about them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tapegraph {

std::string_view trim(std::string_view text);
/// The trimmed parts between separators; at least one.
std::vector<std::string_view> split(std::string_view text, std::string_view separator);
std::string lower(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr bool is_name_letter(char letter) {
  return is_digit(letter) || letter == '_' || (letter >= 'a' && letter <= 'z') ||
         (letter >= 'A' && letter <= 'Z');
}
/// False for the second and later bytes of a UTF-8 character.
constexpr bool starts_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) != 0x80;
}

/// With a space for each control character.
std::string printable(std::string_view text);

/// The user's text, cut short and without control characters, in single quotes.
std::string quote(std::string_view text);

/// "1 line", "2 lines".
std::string counted(std::size_t count, std::string_view thing);

/// "a, b or c".
std::string list_of(std::span<const std::string_view> words, std::string_view last = "or");

/// The end of a message about an unknown word: "; did you mean 'x'?" if a known word is close,
/// else a list of the known words if they are few, else nothing.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

template <class Item>
std::string_view item_name(const Item& item) {
  if constexpr (requires { item->name; }) {
    return item->name;
  } else if constexpr (requires { item.first; }) {
    return item.first;
  } else {
    return item.name;
  }
}

/// The `name` of each item, or the key of each pair.
template <class Items>
std::vector<std::string_view> names_of(const Items& items) {
  std::vector<std::string_view> names;
  names.reserve(items.size());
  for (const auto& item : items) names.push_back(item_name(item));
  return names;
}

/// The index of the item with that `name`, or `items.size()`.
template <class Items>
std::size_t index_of(const Items& items, std::string_view name) {
  std::size_t index = 0;
  while (index < items.size() && item_name(items[index]) != name) ++index;
  return index;
}

}  // namespace tapegraph
