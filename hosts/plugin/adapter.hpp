// What the adapters share. They are called from C, so nothing may be thrown out of them.
#pragma once

#include <algorithm>
#include <filesystem>

#include "engine/platform/library.hpp"
#include "engine/text/words.hpp"
#include "hosts/plugin/effect.hpp"

namespace tapegraph::plugin {

constexpr const char* vendor = "tapegraph";

template <class Owner, class Member>
Owner owner_of(Member Owner::*);

template <class Answer, class... Arguments>
using Function = Answer (*)(Arguments...);

template <auto method, auto failure>
struct Entry {
  template <class Answer, class Self, class... Arguments>
  static Answer call(Self self, Arguments... arguments) try {
    return (decltype(owner_of(method))::of(self).*method)(arguments...);
  } catch (const std::exception& error) {
    complain(error);
    return static_cast<Answer>(failure);
  }

  template <class Answer, class Self, class... Arguments>
  constexpr operator Function<Answer, Self, Arguments...>() const {
    return call<Answer, Self, Arguments...>;
  }
};

/// A method as an entry of a C table. Its class has a function `of`, which finds the object from
/// the first argument. If the method throws, the result is `failure`.
template <auto method, auto failure = 0>
constexpr Entry<method, failure> entry;

/// The file that this code was loaded from, as it was named then.
inline const std::filesystem::path& own_binary() {
  static const std::filesystem::path path =
      std::filesystem::absolute(platform::library_holding(&path));
  return path;
}

/// Where a VST3's or a CLAP's machine is: among its bundle's resources, or else in the binary
/// itself.
inline std::string own_place() {
  const std::filesystem::path contents = own_binary().parent_path().parent_path();
  return (contents.filename() == "Contents" ? contents / "Resources" : own_binary()).string();
}

/// As many whole characters as fit, and a zero.
inline void copy_text(std::string_view text, std::span<char> to) {
  if (to.empty()) return;
  std::size_t size = std::min(text.size(), to.size() - 1);
  while (size > 0 && size < text.size() && !starts_character(text[size])) --size;
  to[text.copy(to.data(), size)] = 0;
}

/// All that a host's stream gives, but no more than shows that it is too long. `read` returns the
/// number of bytes.
template <class Read>
std::string read_state(Read read) {
  std::string saved;
  std::array<char, 4096> part{};
  for (std::int64_t size = 0; saved.size() <= State::most_bytes && (size = read(part)) != 0;) {
    if (size < 0) throw FileError("the host could not give the saved state");
    saved.append(part.data(), static_cast<std::size_t>(size));
  }
  return saved;
}

/// A host's stream may take only a part at a time. `write` returns the number of bytes.
template <class Write>
bool write_state(std::string_view saved, Write write) {
  while (!saved.empty()) {
    const std::int64_t size = write(saved);
    if (size <= 0) return false;
    saved.remove_prefix(std::min(saved.size(), static_cast<std::size_t>(size)));
  }
  return true;
}

}  // namespace tapegraph::plugin
