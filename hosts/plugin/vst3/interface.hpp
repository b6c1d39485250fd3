// VST3's interfaces, in the C form that travesty gives them. A host holds a pointer to a pointer to
// a table of functions, and each table starts with those of the interfaces that it extends.
#pragma once

#include <travesty/audio_processor.h>
#include <travesty/component.h>
#include <travesty/edit_controller.h>
#include <travesty/factory.h>
#include <travesty/unit.h>

#include <algorithm>
#include <filesystem>
#include <span>

#include "engine/text/source.hpp"

namespace tapegraph::plugin::vst3 {

/// One interface of an object, as a host points to it.
template <class Owner>
struct Face {
  const void* table;
  Owner* owner;

  static Owner& owner_of(void* face) { return *static_cast<Face*>(face)->owner; }
};

/// As much as fits, and a zero.
inline void copy_wide(std::string_view text, std::span<std::int16_t> to) {
  const std::string valid = as_utf8(text);
  const std::u16string wide =
      std::filesystem::path(std::u8string(valid.begin(), valid.end())).u16string();
  const std::size_t size = std::min(wide.size(), to.size() - 1);
  std::ranges::transform(wide.substr(0, size), to.begin(),
                         [](char16_t unit) { return static_cast<std::int16_t>(unit); });
  to[size] = 0;
}

inline std::string narrow(const std::int16_t* text) {
  std::u16string wide;
  for (; *text != 0; ++text) wide += static_cast<char16_t>(*text);
  const std::u8string bytes = std::filesystem::path(wide).u8string();
  return {bytes.begin(), bytes.end()};
}

}  // namespace tapegraph::plugin::vst3
