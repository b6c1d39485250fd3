// Writes the synthesised clip that the demo renders: tapegraph-clip FILE [SECONDS [RATE]].
#include <cstdio>
#include <exception>
#include <string>

#include "hosts/offline/render.hpp"
#include "tools/signal/signals.hpp"

int main(int argc, char** argv) try {
  using namespace tapegraph;
  using namespace tapegraph::tools;
  if (argc < 2 || argc > 4) {
    std::fputs("usage: tapegraph-clip FILE [SECONDS [RATE]]\n", stderr);
    return 2;
  }
  const double seconds = argc > 2 ? std::stod(argv[2]) : 8;
  const double rate = argc > 3 ? std::stod(argv[3]) : 48000;
  write_audio(argv[1], music(seconds, rate), SampleFormat::pcm24);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tapegraph-clip: %s\n", error.what());
  return 3;
}
