// Plays a tone through a real device while the graph is saved 200 times and a parameter is set
// 10,000 times: tapegraph-stress GRAPHS CLIENT. It loops tone.wav, and records to heard.wav.
#include <fmt/format.h>

#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <thread>

#include "hosts/realtime/session.hpp"
#include "nodes/builtin.hpp"

namespace {

using tapegraph::realtime::Session;

/// Each edit is of another kind: a value, a solver, a rate, a latency, a new node.
void save(int edit) {
  const std::string text =
      fmt::format(R"(tapegraph: 1
params: {{level: {{default: 0 dB, min: -20 dB, max: 0 dB}}}}
nodes:
  deck:  {{graph: tc260, noise: 0, drive: {}, solver: {}, oversampling: {}, reels.range: {} ms}}
  echo:  {{type: delay, time: 70 ms}}
  back:  {{type: gain, scale: 0.3}}
  trim:  {{type: gain, gain: $level}}
  {}: {{type: filter, frequency: 3 kHz}}
connect: [in -> deck -> {} -> trim -> out, trim -> echo -> back -> deck]
)",
                  edit % 7, edit % 3 == 0 ? "rk2" : "field", edit % 5 == 0 ? "8x" : "16x",
                  1 + edit % 4 / 3, edit % 2 == 0 ? "even" : "odd", edit % 2 == 0 ? "even" : "odd");
  const bool by_renaming = edit % 2 == 0;
  std::ofstream(by_renaming ? "deck.new" : "deck.yaml") << text;
  if (by_renaming) std::filesystem::rename("deck.new", "deck.yaml");
}

bool poll(Session& session) {
  std::this_thread::sleep_for(std::chrono::milliseconds(5));
  return session.poll() == Session::State::playing;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) return 2;
  constexpr int edits = 200;
  save(0);
  Session session({.patch = {{tapegraph::builtin_nodes(), {argv[1]}}, "deck.yaml"},
                   .file = "tone.wav",
                   .client = argv[2],
                   .record = "heard.wav"},
                  [](const auto& diagnostics, bool /*reloaded*/) {
                    for (const auto& diagnostic : diagnostics)
                      std::fputs(diagnostic.text().c_str(), stderr);
                  });
  int changes = 0;
  for (int edit = 1; edit <= edits; ++edit) {
    save(edit);
    for (int polls = 0;
         changes < 50 * edit || session.status().reloads < static_cast<std::uint64_t>(edit);
         ++polls) {
      for (int i = 0; i < 5 && changes < 50 * edit; ++i) {
        session.controller().set(
            {"level", fmt::format("{:.2f}", -3 + 3 * std::sin(changes++ * 1.7))});
      }
      if (!poll(session) || polls > 100'000) return 3;
    }
  }
  session.stop();
  while (poll(session)) {
  }
  session.finish();
  fmt::print("{} reloads, {} changes\n", session.status().reloads, changes);
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 3;
}
