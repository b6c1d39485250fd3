// Writes the page with which the demo ends: tapegraph-listen FILE PAGE MACHINE...
#include <cstdio>
#include <deque>

#include "tools/compare/loudness.hpp"
#include "tools/dev/own_graphs.hpp"
#include "tools/report/page.hpp"
#include "tools/report/player.hpp"

int main(int argc, char** argv) try {
  using namespace tapegraph;
  using namespace tapegraph::tools;
  if (argc < 4) {
    std::fputs("usage: tapegraph-listen FILE PAGE MACHINE...\n", stderr);
    return 2;
  }
  Audio dry = read_audio(argv[1], 15);
  dry.channels.resize(std::min<std::size_t>(dry.channels.size(), 2));
  std::deque<Audio> taped;
  std::vector<Track> tracks{{"Dry", &dry}};
  std::vector<Row> names;
  for (const char* machine : std::span(argv + 3, argv + argc)) {
    const auto plan = must_compile(own_graph(machine), {dry.rate, dry.channels.size()});
    const Audio& output = taped.emplace_back(run(*plan, dry));
    tracks.push_back({machine, &output, matching_gain(output, dry)});
    names.push_back({machine, plan->outline().name});
  }
  Page page("One clip, on several tape machines");
  page.paragraph("Press Play, and then switch between the machines. All are matched in loudness.");
  if (dry.frames() > 0) page.player(Player(tracks));
  page.facts(names);
  page.paragraph("To record a whole file on one: tapegraph render MACHINE song.flac out.flac");
  write_file(argv[2], page.html());
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tapegraph-listen: %s\n", error.what());
  return 3;
}
