// A sandbox with the build installed in it, and then moved to ./prefix.
#pragma once

#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

struct Installed : Sandbox {
  Installed() {
    REQUIRE(
        Sandbox::shell("cmake --install '" TAPEGRAPH_BUILD "' --prefix first && mv first prefix")
            .code == 0);
    write_audio(*this / "song.flac", music(1, 48000, 0.3));
  }

  Outcome shell(const std::string& line) const { return Sandbox::shell(environment + line); }

  std::string environment =
#ifdef TAPEGRAPH_EMULATED  // a program that was built goes after $EMULATOR
      "export EMULATOR=emulator INSTALLED=$PWD/prefix PATH=$PATH:$PWD/prefix/bin "
#else
      "export PATH=$PWD/prefix/bin:$PATH "
#endif
      "PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig "
      "LV2_PATH=$PWD/prefix/lib/lv2 CMAKE_GENERATOR=Ninja\n";
};

}  // namespace tapegraph::test
