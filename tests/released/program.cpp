// A program that calls all of the library. It runs the floats of its standard input, one channel at
// 44.1 kHz, through a machine to its standard output, and tells the rest on standard error.
#include <iostream>
#include <tapegraph/tapegraph.hpp>

int main() try {
  tapegraph::Options first;
  first.rate(44100).channels(1).seed(7).preset("bump_drums").set("solver", "rk4").modules(".");
  tapegraph::Options second(first);
  second = first;
  tapegraph::Machine made("studer_a820", second);
  tapegraph::Machine deck(std::move(made));
  made = std::move(deck);
  deck = std::move(made);

  const tapegraph::Machine::Setting drive = deck.setting("drive", "3 dB");
  deck.apply({drive.index, drive.value});
  deck.set("mix", "0.9");
  deck.reset();
  std::cerr << deck.latency() << " frames, " << deck.output_channels() << " channel, "
            << deck.warnings().size() << " warnings\n";

  float sample = 0;
  float* const channel = &sample;
  while (std::cin.read(reinterpret_cast<char*>(channel), sizeof sample)) {
    deck.process(&channel, &channel, 1);
    std::cout.write(reinterpret_cast<char*>(channel), sizeof sample);
  }
  deck.set("solver", "rk2");
  return 1;
} catch (const tapegraph::Error&) {
  std::cerr << "the solver shapes the plan\n";
  return 0;
}
