#include "hosts/offline/spool.hpp"

#include <filesystem>

namespace tapegraph {
namespace {

std::string spool_path(const std::string& output) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const bool device = output == "-" || fs::is_other(output, ignored);
  return device ? scratch_path("spool") : output;
}

}  // namespace

Spool::Spool(const std::string& output, std::size_t channels)
    : file_(spool_path(output)), channels_(channels) {}

// Each chunk is its frame count, and then one channel after another.
void Spool::write(Input in, std::size_t frames) {
  for (std::size_t at = 0; at < frames; at += Stream::chunk) {
    const std::size_t count = std::min(Stream::chunk, frames - at);
    file_.write({reinterpret_cast<const char*>(&count), sizeof count});
    for (const float* channel : in) {
      peak_ = std::max(peak_, peak_of({channel + at, count}));
      file_.write({reinterpret_cast<const char*>(channel + at), count * sizeof(float)});
    }
  }
}

void Spool::replay(const Sink& sink) {
  std::uint64_t at = 0;
  const auto read = [&](void* to, std::size_t bytes) {
    const std::size_t got = file_.file().read({static_cast<char*>(to), bytes}, at);
    file_.check();
    at += got;
    return got == bytes;
  };
  Planar chunk(channels_, Stream::chunk);
  for (std::size_t frames = 0; read(&frames, sizeof frames);) {
    for (float* channel : chunk.from(0)) read(channel, frames * sizeof(float));
    sink(as_input(chunk.from(0)), frames);
  }
}

}  // namespace tapegraph
