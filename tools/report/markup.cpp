#include "tools/report/markup.hpp"

#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include "engine/text/source.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {

std::string fit_for_xml(std::string_view text) {
  std::string result = as_utf8(text);
  std::replace_if(
      result.begin(), result.end(), [](unsigned char byte) { return byte < ' ' && byte != '\n'; },
      '?');
  return result;
}

std::string escape_markup(std::string_view text) {
  std::string result = fit_for_xml(text);
  for (const auto& [from, to] :
       {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}}) {
    replace_all(result, from, to);
  }
  return result;
}

std::string escape_markdown(std::string_view text) {
  std::string result;
  for (const char letter : printable(as_utf8(text))) {
    if (std::string_view("\\`*_[]<>&|~#!$:@").find(letter) != std::string_view::npos)
      result += '\\';
    result += letter;
  }
  return result;
}

std::string base64(std::string_view bytes) {
  namespace iterators = boost::archive::iterators;
  using Encoder = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
  std::string text(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()));
  return text.append((3 - bytes.size() % 3) % 3, '=');
}

std::string command_line_of(const std::vector<std::string>& words) {
  std::string line = "tapegraph";
  for (std::string word : words) {
    const auto is_plain = [](char letter) {
      return is_name_letter(letter) ||
             std::string_view("-+=.,/:%").find(letter) != std::string_view::npos;
    };
    const bool plain = !word.empty() && std::ranges::all_of(word, is_plain);
    replace_all(word, "'", "'\\''");
    line += plain ? " " + word : " '" + word + "'";
  }
  return line;
}

}  // namespace tapegraph::tools
