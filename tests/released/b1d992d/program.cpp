// A program that calls what this release added to the library. It runs the floats of its standard
// input, one channel at 44.1 kHz, through a machine to its standard output, and tells the rest on
// standard error.
#include <iostream>
#include <tapegraph/tapegraph.hpp>

int main() try {
  // The text has the name of the shipped machine that it uses.
  tapegraph::Machine deck("studer",
                          tapegraph::Options().rate(44100).channels(1).track(1).graph_text(R"(
tapegraph: 1
params: {drive: {from: deck}, stock: {from: deck}, lit: true}
nodes: {deck: {graph: studer}}
connect: in -> deck -> out)"));
  const tapegraph::Machine::Setting drive = deck.setting("drive", "3 dB");
  deck.reconfigure("stock", "sm900");
  for (const tapegraph::Parameter& each : deck.parameters()) {
    std::cerr << each.name << ' ' << each.value << ' ' << each.choices.empty() << each.is_switch
              << each.shapes_plan << ' ' << each.number << each.unit << ' '
              << (each.min <= each.number && each.number <= each.max) << each.help.empty() << '\n';
  }
  float sample = 0;
  float* const channel = &sample;
  deck.process(&channel, &channel, 1);
  deck.apply(drive);
  deck.reseed(5, 2);
  while (std::cin.read(reinterpret_cast<char*>(channel), sizeof sample)) {
    deck.process(&channel, &channel, 1);
    std::cout.write(reinterpret_cast<char*>(channel), sizeof sample);
  }
  deck.reconfigure("stock", "nonesuch");
  return 1;
} catch (const tapegraph::Error&) {
  std::cerr << "there is no such stock\n";
  return 0;
}
