#include "engine/recording.hpp"

namespace tapegraph {

void Recording::append(Input in, std::size_t frames) noexcept try {
  if (failure_) return;
  store(frames_, in, frames);
  frames_ += frames;
} catch (...) {
  failure_ = std::current_exception();
}

void Recording::read(std::int64_t first, Output out, std::size_t frames) noexcept try {
  const auto length = static_cast<std::int64_t>(frames_);
  for (std::size_t done = 0; done < frames;) {
    std::int64_t at = first + static_cast<std::int64_t>(done);
    if (endless && length > 0) at = (at % length + length) % length;
    const bool is_recorded = at >= 0 && at < length;
    std::size_t count = frames - done;
    if (at < length) count = std::min(count, static_cast<std::size_t>(at < 0 ? -at : length - at));
    for (std::size_t c = 0; c < out.size(); ++c) {
      if (is_recorded) {
        fetch(static_cast<std::uint64_t>(at), c, {out[c] + done, count});
      } else {
        std::fill_n(out[c] + done, count, 0.0F);
      }
    }
    done += count;
  }
} catch (...) {
  clear(out, frames);
  if (!failure_) failure_ = std::current_exception();
}

void Recording::check() const {
  if (failure_) std::rethrow_exception(failure_);
}

}  // namespace tapegraph
