#include "hosts/offline/spool.hpp"

#include <fmt/format.h>

#include "engine/errors.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph {
namespace {

/// The file is a row of pages, in each of which one channel follows another. The last page, which
/// is not full, stays in memory.
class DiskSpool final : public Recording {
 public:
  DiskSpool(std::string path, std::size_t channels)
      : file_(std::move(path)), page_(channels * page_frames) {}

 private:
  static constexpr std::size_t page_frames = 16'384;

  void store(std::uint64_t first, Input in, std::size_t frames) override {
    for (std::size_t done = 0; done < frames;) {
      const std::size_t at = (first + done) % page_frames;
      const std::size_t count = std::min(frames - done, page_frames - at);
      for (std::size_t c = 0; c < in.size(); ++c)
        std::copy_n(in[c] + done, count, &page_[c * page_frames + at]);
      done += count;
      if (at + count < page_frames) return;
      file_.write({reinterpret_cast<const char*>(page_.data()), page_.size() * sizeof(float)});
      ++full_pages_;
    }
  }

  void fetch(std::uint64_t first, std::size_t channel, std::span<float> samples) override {
    for (std::size_t done = 0; done < samples.size();) {
      const std::uint64_t page = (first + done) / page_frames;
      const std::size_t at = (first + done) % page_frames;
      const std::size_t count = std::min(samples.size() - done, page_frames - at);
      const std::size_t in_page = channel * page_frames + at;
      if (page == full_pages_) {
        std::copy_n(&page_[in_page], count, &samples[done]);
      } else {
        file_.file().read({reinterpret_cast<char*>(&samples[done]), count * sizeof(float)},
                          (page * page_.size() + in_page) * sizeof(float));
        file_.check();
      }
      done += count;
    }
  }

  PendingFile file_;  // never committed
  Samples page_;
  std::uint64_t full_pages_ = 0;
};

class MemorySpool final : public Recording {
 public:
  MemorySpool(std::size_t channels, std::size_t most_samples)
      : audio_(Audio::of({}, 0, channels)), most_samples_(most_samples) {}

 private:
  void store(std::uint64_t first, Input in, std::size_t frames) override {
    if ((first + frames) * in.size() > most_samples_)
      throw UsageError(fmt::format(
          "a recording has more than the {} million samples that are held in memory; render it",
          most_samples_ / 1'000'000));
    audio_.append(in, frames);
  }

  void fetch(std::uint64_t first, std::size_t channel, std::span<float> samples) override {
    std::copy_n(&audio_.channels[channel][first], samples.size(), samples.begin());
  }

  Audio audio_;
  std::size_t most_samples_;
};

}  // namespace

std::unique_ptr<Recording> spool_for(const AudioSink& output, std::size_t channels) {
  if (output.memory != nullptr) return spool_in_memory(channels);
  return std::make_unique<DiskSpool>(is_stream(output.path) ? scratch_path("spool") : output.path,
                                     channels);
}

std::unique_ptr<Recording> spool_in_memory(std::size_t channels, std::size_t most_samples) {
  return std::make_unique<MemorySpool>(channels, most_samples);
}

}  // namespace tapegraph
