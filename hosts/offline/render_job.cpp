#include "hosts/offline/render_job.hpp"

#include <cmath>

#include "engine/limits.hpp"
#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

void hold_peak(RenderJob& job, double on) {
  constexpr double usual_peak = -0.1;  // dBFS
  if (on != 0) job.normalize = job.normalize.value_or(usual_peak);
}

constexpr std::array<RenderOption, 13> all_options{{
    {choice("format", sample_format_names, "pcm16, pcm24, pcm32 or float (default: the input's)"),
     "FORMAT",
     [](RenderJob& job, double value) {
       job.format = static_cast<SampleFormat>(static_cast<int>(value));
     }},
    {number("rate", limits::host_rates, 48000, "Convert the output to this sample rate"), "HZ",
     [](RenderJob& job, double value) { job.rate = std::round(value); }},
    {number("quality", {unit::none, 0, 10}, 0,
            "The quality of MP3, Ogg or Opus output, from 0 to 10 (the best)"),
     "N", [](RenderJob& job, double value) { job.quality = value; }},
    {number("bitrate", {unit::none, 6, 2e7}, 6, "The bit rate of MP3 or Opus output, such as 320k"),
     "RATE",
     [](RenderJob& job, double value) { job.kilobits = value < 6000 ? value : value / 1000; }},
    {toggle("dither", false, "Dither even if the output has as many bits as the input"),
     {},
     [](RenderJob& job, double value) { job.dither = value != 0; }},
    {number("tail", {unit::s, 0, 86'400}, 0,
            "Go on for this long after the input ends; 'auto' lets the echoes die"),
     "TIME", [](RenderJob& job, double value) { job.tail = value; }},
    {toggle("loop", false, "Treat the input as a loop, so that the output loops seamlessly"),
     {},
     [](RenderJob& job, double value) { job.loop = value != 0; }},
    {number("vu", {unit::db, -40, 20}, 0,
            "Choose the drive so that the loud passages read this on the VU meter"),
     "LEVEL", [](RenderJob& job, double value) { job.vu = value; }},
    {toggle("match_loudness", false, "Scale the output to the input's integrated loudness"),
     {},
     [](RenderJob& job, double value) { job.match_loudness = value != 0; }},
    {toggle("normalize", false, "Scale the output to a peak of -0.1 dBFS"), {}, hold_peak},
    {number("peak", {unit::db, -120, 0}, 0,
            "Normalize to this peak instead; with matched loudness, stay under it"),
     "LEVEL", [](RenderJob& job, double value) { job.normalize = value; }},
    {toggle("true_peak", false,
            "Normalize by the true peak, which counts what lies between samples"),
     {},
     [](RenderJob& job, double value) {
       job.true_peak = value != 0;
       hold_peak(job, value);
     }},
    {toggle("strict", false, "After any warning, write nothing and fail"),
     {},
     [](RenderJob& job, double value) { job.strict = value != 0; }},
}};

}  // namespace

std::span<const RenderOption> render_options() { return all_options; }

std::string RenderOption::set(RenderJob& job, std::string_view text) const {
  if (param.name == "tail") {
    job.automatic_tail = lower(trim(text)) == "auto";
    if (job.automatic_tail) text = "0";
  }
  const Result<Value> value = parse_literal(param, text);
  if (value) apply(job, value->number);
  return value.reason();
}

std::vector<RenderJob::Piece> RenderJob::pieces() const {
  std::vector<Piece> all{{input, output}};
  all.insert(all.end(), later_pieces.begin(), later_pieces.end());
  return all;
}

std::string RenderJob::conflict(std::size_t passes) const {
  if (passes > 1 && (loop || !later_pieces.empty()))
    return "the graph replays a whole recording, which moves the sound in time; so the job can be "
           "neither a loop nor gapless";
  if (loop && (tail > 0 || automatic_tail))
    return "a loop has no tail: its echoes come round into its start";
  if (loop && !taps.empty()) return "a loop cannot be tapped";
  if (loop && !later_pieces.empty()) return "a job cannot be both a loop and gapless";
  if (quality && kilobits) return "give a quality or a bit rate, and not both";
  return {};
}

}  // namespace tapegraph
