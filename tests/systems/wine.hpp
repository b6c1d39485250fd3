// The way from a Windows program under Wine to the machine beneath.
#pragma once

#include <windows.h>

#include <string>
#include <vector>

namespace tapegraph::test {

/// Runs a program of that machine's, and returns its exit code.
inline int run_beneath_wine(const std::vector<std::string>& words) {
  using Spawn = LONG(WINAPI*)(const char* const* words, int waits);
  const auto spawn = reinterpret_cast<Spawn>(
      reinterpret_cast<void*>(GetProcAddress(GetModuleHandleA("ntdll"), "__wine_unix_spawnvp")));
  std::vector<const char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].c_str();
  return static_cast<int>(spawn(pointers.data(), 1));
}

}  // namespace tapegraph::test
