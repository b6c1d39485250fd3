#include "hosts/offline/pieces.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/offline/ring_out.hpp"

namespace tapegraph {

Pieces::Pieces(const RenderJob& job) : job_(job) {
  if (job.later_pieces.size() >= most)
    throw UsageError(fmt::format("a gapless job takes up to {} inputs", most));
  for (const RenderJob::Piece& piece : job.pieces()) {
    Slot& slot = slots_.emplace_back(Slot{piece, std::make_unique<AudioReader>(piece.input)});
    const AudioFormat& next = slot.read_as = slot.reader->format();
    slot.metadata = slot.reader->metadata();
    if (slots_.size() == 1) {
      format_ = next;
      speakers_ = slot.metadata.mask();
      continue;
    }
    if (next.rate != format_.rate || next.channels != format_.channels) {
      throw FileError(
          fmt::format("{} has {} channels at {} Hz, so it cannot follow {}, which has {} at {} Hz",
                      quote(piece.input.path), next.channels, next.rate, quote(job.input.path),
                      format_.channels, format_.rate));
    }
    format_.frames = joined_length(format_, next);
    if (std::filesystem::is_regular_file(piece.input.path)) slot.reader.reset();
  }
}

std::size_t Pieces::read(Output out, std::size_t frames) {
  std::size_t done = 0;
  while (done < frames && ends_.size() < slots_.size()) {
    Slot& slot = slots_[ends_.size()];
    if (!slot.reader) slot.reader = std::make_unique<AudioReader>(slot.files.input);
    if (slot.reader->format().channels != format_.channels)
      throw FileError(quote(slot.files.input.path) + " changed during the render");
    done += slot.reader->read(later_by(out, done), frames - done);
    if (done == frames) break;
    add_new(warnings_, slot.reader->warnings());
    whole_ = whole_ && slot.reader->is_whole();
    slot.reader.reset();
    const std::lock_guard lock(ends_mutex_);
    ends_.push_back(read_ + done);
  }
  read_ += done;
  return done;
}

std::uint64_t Pieces::at_output_rate(std::uint64_t frames) const {
  return static_cast<std::uint64_t>(
      std::llround(static_cast<double>(frames) * job_.rate.value_or(format_.rate) / format_.rate));
}

void Pieces::open_outputs(const Plan& plan) {
  dither_ = Random(Random::seed_for(plan.seed(), "dither"), plan.track());
  for (Slot& slot : slots_) {
    const AudioSink& output = slot.files.output;
    const bool last = &slot == &slots_.back();
    const double tail = !last                 ? 0
                        : job_.automatic_tail ? RingOut::limit(plan.outline().longest_gap())
                                              : job_.tail;
    AudioFormat& format = slot.written_as = slot.read_as;
    format.channels = plan.output_channels();
    format.rate = static_cast<int>(job_.rate.value_or(format.rate));
    if (plan.passes() > 1) {  // a replay moves the sound in time
      format.frames.reset();
      if (const auto had = slot.metadata.contents(); had.contains("cues") || had.contains("loops"))
        warnings_.push_back(
            note("the cues and loop points keep their times, but the sound has moved"));
    }
    if (format.frames)
      format.frames = at_output_rate(*format.frames +
                                     static_cast<std::uint64_t>(std::llround(tail * plan.rate())));
    format = choose_format(output.path, format, job_.format);
    if (job_.automatic_tail) format.frames.reset();  // that was only the most
    set_compression(format, job_.quality, job_.kilobits);
    slot.metadata.convert(slot.read_as, format);
    if (output.memory != nullptr) output.memory->rate = job_.rate.value_or(plan.rate());
  }
  open_next_output();
}

/// Finishes the one before, if there is one.
void Pieces::open_next_output() {
  if (!writers_.empty() && writers_.back().file() != nullptr) writers_.back().file()->finish();
  Slot& slot = slots_[writers_.size()];
  AudioWriter& writer =
      writers_.emplace_back(slot.files.output, slot.written_as, std::move(slot.metadata));
  if (job_.dither.value_or(reduces_depth(slot.read_as, writer.format()))) writer.dither(dither_);
}

void Pieces::finish() {
  while (writers_.size() < slots_.size()) open_next_output();
  if (writers_.back().file() != nullptr) writers_.back().file()->finish();
}

void Pieces::write(Input in, std::size_t frames, float gain) {
  for (std::size_t done = 0; done < frames;) {
    std::unique_lock lock(ends_mutex_);
    const bool has_end = writers_.size() <= ends_.size() && writers_.size() < slots_.size();
    const std::size_t count = std::min<std::uint64_t>(
        frames - done, has_end ? at_output_rate(ends_[writers_.size() - 1]) - written_ : frames);
    lock.unlock();
    writers_.back().write(later_by(in, done), count, gain);
    written_ += count;
    done += count;
    if (done < frames) open_next_output();
  }
}

}  // namespace tapegraph
