#include "hosts/offline/leveller.hpp"

#include <fmt/format.h>

#include <cmath>

#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

double decoded_peak(const std::string& path, bool true_peak) {
  AudioReader reader(path);
  LoudnessMeter meter(reader.format().rate, reader.format().channels, {}, true);
  Planar chunk(reader.format().channels, Stream::chunk);
  float peak = 0;
  while (const std::size_t got = reader.read(chunk.from(0), chunk.frames())) {
    for (const float* channel : chunk.from(0)) peak = std::max(peak, peak_of({channel, got}));
    if (true_peak) meter.add(as_input(chunk.from(0)), got);
  }
  return std::max<double>(peak, meter.true_peak());
}

bool has_moving_drive(const Outline& outline) {
  const auto is_one = [](const Outline::Setting& each) {
    return each.role() == Role::drive && (each.moves || !each.signals.empty());
  };
  return std::ranges::any_of(outline.panel, is_one) ||
         std::ranges::any_of(outline.sub_graphs, [&](const Outline::SubGraph& part) {
           return std::ranges::any_of(part.settings, is_one);
         });
}

}  // namespace

Leveller::Leveller(const RenderJob& job, const Plan& plan, Pieces& pieces)
    : job_(job),
      pieces_(pieces),
      channels_(plan.output_channels()),
      drive_moves_(has_moving_drive(plan.outline())) {
  const std::size_t channels = pieces.input_format().channels;
  if (job.normalize || job.match_loudness) spool_ = spool_for(job.output, plan.output_channels());
  if (job.match_loudness) input_.emplace(plan.rate(), channels, pieces.speakers());
  if (job.match_loudness || job.true_peak) {
    output_.emplace(job.rate.value_or(plan.rate()), plan.output_channels(),
                    plan.output_channels() == channels ? pieces.speakers() : std::nullopt,
                    job.true_peak);
  }
}

void Leveller::measure_input(Input in, std::size_t frames) {
  if (input_) input_->add(in, frames);
  for (const float* channel : spool_ || drive_moves_ ? in : Input())
    input_peak_ = std::max(input_peak_, peak_of({channel, frames}));
}

void Leveller::write(Input in, std::size_t frames) {
  if (output_) output_->add(in, frames);
  if (!spool_) return pieces_.write(in, frames, 1);
  for (const float* channel : in) spool_peak_ = std::max(spool_peak_, peak_of({channel, frames}));
  spool_->append(in, frames);
  spool_->check();
}

void Leveller::write_spool(float scale) {
  Planar chunk(channels_, Stream::chunk);
  for (std::uint64_t at = 0; at < spool_->frames(); at += chunk.frames()) {
    const std::size_t frames = std::min<std::uint64_t>(chunk.frames(), spool_->frames() - at);
    spool_->read(static_cast<std::int64_t>(at), chunk.from(0), frames);
    spool_->check();
    pieces_.write(as_input(chunk.from(0)), frames, scale);
  }
}

double Leveller::gain(std::vector<std::string>& warnings) const {
  const double peak = std::max<double>(spool_peak_, job_.true_peak ? output_->true_peak() : 0);
  const double most = job_.normalize && peak > 1e-30 ? from_db(*job_.normalize) / peak : 1;
  if (!job_.match_loudness) return most;
  double wanted = input_->loudness() - output_->loudness();
  if (!std::isfinite(wanted)) wanted = input_->energy() - output_->energy();
  if (!std::isfinite(wanted)) {
    warnings.emplace_back("the loudness was not matched, as the input or the output is silent");
    wanted = 0;
  }
  if (!job_.normalize || from_db(wanted) <= most) return from_db(wanted);
  warnings.push_back(
      fmt::format("the output is {:.2f} LU quieter than the input, to stay under its peak",
                  wanted - to_db(most)));
  return most;
}

/// When the drive falls, the gain after the tape rises at once, and lifts what the filters still
/// hold of the louder signal.
void Leveller::look_for_burst(std::vector<std::string>& warnings) const {
  float peak = spool_peak_;
  for (const AudioWriter& writer : pieces_.writers())
    peak = spool_ ? peak : std::max(peak, writer.peak());
  if (!drive_moves_ || peak < std::max(0.5F, 2.5F * input_peak_)) return;
  warnings.push_back(
      fmt::format("the output reaches {:+.1f} dBFS, and the input only {:+.1f}; a fast fall of "
                  "'drive' gives such a burst, so spread it over more time",
                  to_db(peak), to_db(input_peak_)));
}

std::vector<std::string> Leveller::finish() {
  std::vector<std::string> warnings;
  if (spool_) {
    // A short sound is measured in blocks that reach past its end, so the input gets the room that
    // the output has.
    if (input_ && input_->seconds() < 3)
      input_->add_silence(std::clamp(output_->seconds() - input_->seconds(), 0.0, 0.5));
    // Rounded down, so that a peak of 0 dBFS does not count as clipping.
    const float scale = std::nextafter(static_cast<float>(gain(warnings)), 0.0F);
    const bool only_hiss =
        to_db(input_peak_) < -70 && spool_peak_ > 2 * input_peak_ && to_db(spool_peak_) < -30;
    if (only_hiss && scale > 2)
      warnings.push_back(
          fmt::format("the input is silent, so only the machine's hiss was raised, by {:.0f} dB",
                      to_db(scale)));
    write_spool(scale);
  }
  pieces_.finish();
  look_for_burst(warnings);
  for (AudioWriter& writer : pieces_.writers()) {
    Encoder* const file = writer.file();
    if (file == nullptr || !job_.normalize || !writer.format().is_lossy() ||
        file->temporary_path().empty())
      continue;
    constexpr double slack = 0.1;  // dB
    if (const double peak = to_db(decoded_peak(file->temporary_path(), job_.true_peak));
        peak > *job_.normalize + slack) {
      warnings.push_back(fmt::format(
          "{} decodes to a peak of {:+.1f} {}, as lossy coding adds to peaks; leave "
          "{:.1f} dB more room with --peak",
          quote(file->path()), peak, job_.true_peak ? "dBTP" : "dBFS", peak - *job_.normalize));
    }
  }
  return warnings;
}

}  // namespace tapegraph
