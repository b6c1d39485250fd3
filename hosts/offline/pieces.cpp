#include "hosts/offline/pieces.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/offline/ring_out.hpp"

namespace tapegraph {

Pieces::Pieces(const RenderJob& job)
    : job_(job), format_(readers_.emplace_back(job.input).format()) {
  if (job.later_pieces.size() >= most)
    throw UsageError(fmt::format("a gapless job takes up to {} inputs", most));
  for (const RenderJob::Piece& piece : job.later_pieces) {
    const AudioFormat& next = readers_.emplace_back(piece.input).format();
    if (next.rate != format_.rate || next.channels != format_.channels) {
      throw FileError(
          fmt::format("{} has {} channels at {} Hz, so it cannot follow {}, which has {} at {} Hz",
                      quote(piece.input.path), next.channels, next.rate, quote(job.input.path),
                      format_.channels, format_.rate));
    }
    format_.frames = joined_length(format_, next);
  }
}

std::size_t Pieces::read(Output out, std::size_t frames) {
  std::size_t done = 0;
  while (done < frames && ends_.size() < readers_.size()) {
    done += readers_[ends_.size()].read(later_by(out, done), frames - done);
    const std::lock_guard lock(ends_mutex_);
    if (done < frames) ends_.push_back(read_ + done);
  }
  read_ += done;
  return done;
}

std::vector<Diagnostic> Pieces::warnings() const {
  std::vector<Diagnostic> all;
  for (const AudioReader& reader : readers_) add_new(all, reader.warnings());
  return all;
}

std::uint64_t Pieces::at_output_rate(std::uint64_t frames) const {
  return static_cast<std::uint64_t>(
      std::llround(static_cast<double>(frames) * job_.rate.value_or(format_.rate) / format_.rate));
}

void Pieces::open_outputs(const Plan& plan) {
  dither_ = Random(Random::seed_for(plan.seed(), "dither"), plan.track());
  for (const RenderJob::Piece& piece : job_.pieces()) {
    AudioReader& reader = readers_[writers_.size()];
    const bool last = &reader == &readers_.back();
    const double tail = !last                 ? 0
                        : job_.automatic_tail ? RingOut::limit(longest_gap(plan.outline()))
                                              : job_.tail;
    AudioFormat format = reader.format();
    format.channels = plan.output_channels();
    format.rate = static_cast<int>(job_.rate.value_or(format.rate));
    if (format.frames)
      format.frames = at_output_rate(*format.frames +
                                     static_cast<std::uint64_t>(std::llround(tail * plan.rate())));
    format = choose_format(piece.output.path, format, job_.format);
    if (job_.automatic_tail) format.frames.reset();  // that was only the most
    set_compression(format, job_.quality, job_.kilobits);

    Metadata metadata = reader.metadata();
    if (writers_.empty()) speakers_ = metadata.mask();
    metadata.convert(reader.format(), format);
    AudioWriter& writer = writers_.emplace_back(piece.output, format, std::move(metadata));
    if (piece.output.memory != nullptr) piece.output.memory->rate = job_.rate.value_or(plan.rate());
    if (job_.dither.value_or(reduces_depth(reader.format(), writer.format())))
      writer.dither(dither_);
  }
}

void Pieces::write(Input in, std::size_t frames, float gain) {
  for (std::size_t done = 0; done < frames;) {
    std::unique_lock lock(ends_mutex_);
    const bool has_end = writing_ < ends_.size() && writing_ + 1 < writers_.size();
    const std::size_t count = std::min<std::uint64_t>(
        frames - done, has_end ? at_output_rate(ends_[writing_]) - written_ : frames);
    lock.unlock();
    writers_[writing_].write(later_by(in, done), count, gain);
    written_ += count;
    done += count;
    if (done < frames) ++writing_;
  }
}

}  // namespace tapegraph
