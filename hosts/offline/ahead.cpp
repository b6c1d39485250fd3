#include "hosts/offline/ahead.hpp"

#include "hosts/offline/spool.hpp"
#include "hosts/offline/stream.hpp"

namespace tapegraph {

void run_ahead(Plan& plan, const Audio& input) {
  std::size_t at = 0;
  Stream stream;
  stream.read = [&](Output out, std::size_t frames) {
    frames = std::min(frames, input.frames() - at);
    copy(later_by(Input(input.inputs()), at), out, frames);
    at += frames;
    return frames;
  };
  stream.spool = [](std::size_t channels) { return spool_in_memory(channels, most_samples_ahead); };
  run_earlier_passes(plan, stream);
  // What an earlier pass replays has run out by now, so only the last hears this.
  for_each_cut(plan, [](Cut& cut) { cut.recording->endless = true; });
}

}  // namespace tapegraph
