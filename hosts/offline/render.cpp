#include "hosts/offline/render.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/text/words.hpp"
#include "hosts/file_claims.hpp"
#include "hosts/offline/leveller.hpp"
#include "hosts/offline/loop.hpp"
#include "hosts/offline/rehearsal.hpp"
#include "hosts/offline/ring_out.hpp"

namespace tapegraph {
namespace {

/// The output may replace the input, since it is renamed last. Returns whether it will.
bool claim_files(const RenderJob& job, FileClaims claims) {
  const std::string input = "the input";
  for (const RenderJob::Piece& piece : job.pieces()) claims.reads(piece.input.path, input);
  for (const SideFile& side : job.side_inputs)
    claims.reads(side.path, "the input " + quote(side.name));
  bool in_place = false;
  for (const RenderJob::Piece& piece : job.pieces()) {
    if (piece.output.memory != nullptr) continue;
    in_place =
        !claims.writes(piece.output.path, input).role_at(piece.output.path).empty() || in_place;
  }
  for (const auto& [node, sink] : job.taps) {
    if (sink.memory != nullptr) continue;
    if (sink.path == "-") throw UsageError("only the output can go to standard output, and no tap");
    claims.writes(sink.path);
  }
  return in_place;
}

/// From the inputs through the plan, to the leveller at the output's rate. Returns false if
/// echoes outlasted the wait for them.
bool stream_through(const RenderJob& job, Plan& plan, Pieces& pieces, SideInputs& sides,
                    Leveller& leveller, Taps& taps, Beginnings& beginnings) {
  const double output_rate = job.rate.value_or(plan.rate());
  Stream stream{{}, [&](Input in, std::size_t frames) { leveller.write(in, frames); }, job.block};
  stream.read = [&](Output out, std::size_t frames) {
    const std::size_t got = pieces.read(out, frames);
    leveller.measure_input(as_input(out), got);
    return got;
  };
  stream.threads = job.threads;
  if (!job.side_inputs.empty()) stream.read_sides = std::bind_front(&SideInputs::read, &sides);
  if (job.loop) return run_loop(plan, stream, output_rate);

  RateConverter converter(plan.rate(), output_rate, plan.output_channels(), stream.write);
  const Sink convert = [&](Input in, std::size_t frames) { converter.write(in, frames); };
  std::optional<RingOut> ring_out;
  const double gap = plan.outline().longest_gap();
  if (job.automatic_tail) ring_out.emplace(plan, gap);
  stream.tail = static_cast<std::uint64_t>(
      std::llround((ring_out ? RingOut::limit(gap) + gap + 1 : job.tail) * plan.rate()));
  stream.probe = job.taps.empty() ? job.probe : &taps;
  stream.overrun = taps.overrun();
  if (ring_out) stream.is_over = [&] { return ring_out->is_over(); };
  stream.spool = std::bind_front(spool_for, job.output);
  std::uint64_t before_tail = 0;  // frames, from the start of the chunk
  stream.watch = [&](const Stream::Position& position) {
    taps.flush(position);
    before_tail =
        position.length ? *position.length - std::min(*position.length, position.done) : UINT64_MAX;
    if (!job.progress) return;
    const auto length = position.pass == 0 ? pieces.input_format().frames : std::nullopt;
    job.progress(static_cast<double>(position.done) / plan.rate(),
                 length ? std::optional(static_cast<double>(*length) / plan.rate() + job.tail)
                        : std::nullopt);
  };
  stream.write = [&](Input in, std::size_t frames) {
    const std::size_t body = ring_out ? std::min<std::uint64_t>(frames, before_tail) : frames;
    convert(in, body);
    if (body < frames) ring_out->pass(later_by(in, body), frames - body, convert);
  };
  beginnings = run_stream(plan, stream);
  converter.finish();
  return !ring_out || ring_out->has_faded();
}

RenderResult run_job(const RenderJob& job, Plan& plan, Pieces& pieces, SideInputs& sides,
                     const Compiled& compiled) {
  if (const std::string conflict = job.conflict(plan.passes()); !conflict.empty())
    throw UsageError(conflict);
  const bool in_place = claim_files(job, FileClaims().reads(compiled));
  RenderResult result;
  result.diagnostics = compiled.diagnostics;
  const auto warn = [&](const std::string& text) { result.diagnostics.push_back(warning(text)); };
  const auto has_failed = [&] { return job.strict && any_warning(result.diagnostics); };
  result.target = pieces.target();
  if (has_failed()) {
    result.status = RenderResult::Status::warned;
    return result;
  }

  pieces.open_outputs(plan);
  auto frames = plan.passes() == 1 ? pieces.input_format().frames : std::nullopt;
  if (frames) *frames += static_cast<std::uint64_t>(std::llround(job.tail * plan.rate()));
  Taps taps(plan, job.taps, frames);
  Leveller leveller(job, plan, pieces);
  Beginnings beginnings;  // of incidents
  if (!stream_through(job, plan, pieces, sides, leveller, taps, beginnings))
    warn(fmt::format("the echoes had not died after {:g} s, so {}",
                     RingOut::limit(plan.outline().longest_gap()),
                     job.loop ? "the loop's level may jump at its seam; use less feedback"
                              : "the tail ends there; give --tail a time"));
  if (in_place && !pieces.were_read_whole())
    throw FileError(fmt::format(
        "{} is damaged or holds more than was read, so it is not replaced; render to another file",
        quote(job.output.path)));
  std::ranges::for_each(leveller.finish(), warn);

  std::vector<AudioWriter*> writers = taps.writers();
  const std::size_t tap_count = writers.size();
  for (AudioWriter& writer : pieces.writers()) {
    writers.push_back(&writer);
    result.peak = std::max<double>(result.peak, writer.peak());
    result.clipped += writer.clipped();
  }
  result.format = writers[tap_count]->format();
  result.format.frames = writers[tap_count]->frames();
  result.seed = plan.seed();
  result.track = plan.track();
  result.latency = plan.latency();
  result.meters = plan.meters();
  if (const auto missed = job.vu ? check_vu(result.meters, *job.vu) : std::nullopt)
    result.diagnostics.push_back(*missed);
  result.incidents = plan.incidents();
  for (Incident& each : result.incidents) {
    const std::vector<Outline::Node>& nodes = plan.outline().nodes;
    const auto node = std::ranges::find(nodes, each.where, &Outline::Node::id);
    const double late = node != nodes.end() ? node->latency / plan.rate() : 0;
    if (beginnings.contains(each.where)) each.first = std::max(beginnings[each.where] - late, 0.0);
  }

  std::vector<Diagnostic> file_warnings = pieces.warnings();
  add_new(file_warnings, sides.warnings());
  add_new(result.diagnostics, file_warnings);
  for (const Incident& incident : result.incidents) warn(describe(incident));
  for (std::size_t w = 0; w < writers.size(); ++w) {
    AudioWriter& each = *writers[w];
    if (Encoder* file = each.file()) {
      file->finish();
      if (const std::set<std::string> lost = file->left_out(); !lost.empty())
        result.diagnostics.push_back(
            note(fmt::format("left out of {}: {}", quote(file->path()),
                             printable(fmt::to_string(fmt::join(lost, ", "))))));
    }
    if (each.clipped() == 0) continue;
    warn(fmt::format(
        "{} samples of {} were clipped, from {:.1f} s; the peak was {:+.2f} dBFS. {}",
        each.clipped(), each.file() != nullptr ? quote(each.file()->path()) : "the output",
        static_cast<double>(each.first_clipped()) / each.format().rate, to_db(each.peak()),
        w >= tap_count ? "Use --normalize, or --format float"
                       : "Tap to a .wav file, which holds floats"));
  }
  if (has_failed()) {
    result.status =
        file_warnings.empty() ? RenderResult::Status::warned : RenderResult::Status::bad_file;
    return result;
  }
  for (AudioWriter* each : writers) each->commit();
  return result;
}

}  // namespace

RenderResult render(const RenderJob& job) {
  const std::optional<Setting> drive =
      job.vu ? std::optional(choose_drive(job, *job.vu)) : std::nullopt;
  Pieces pieces(job);
  Target target = pieces.target();
  SideInputs sides(job.side_inputs, target);
  const Compiled compiled = compile_or_throw(drive ? job.patch.with({*drive}) : job.patch, target);
  RenderResult result = run_job(job, *compiled.plan, pieces, sides, compiled);
  result.drive = drive;
  return result;
}

RenderResult render(Plan& plan, const RenderJob& job) {
  Pieces pieces(job);
  Target target = pieces.target();
  SideInputs sides(job.side_inputs, target);
  return run_job(job, plan, pieces, sides, {});
}

Audio run(Plan& plan, const Audio& input, std::size_t block, Probe* probe) {
  Audio output;
  render(plan, {.input = input, .output = output, .block = block, .probe = probe});
  if (output.channels.size() == input.channels.size()) output.speakers = input.speakers;
  return output;
}

Audio tap(Plan& plan, const Audio& input, const std::string& node) {
  Audio output;
  Audio tapped;
  render(plan, {.input = input, .output = output, .taps = {{node, tapped}}});
  return tapped;
}

std::string describe(const Incident& incident) {
  return fmt::format("{}: {} ({} {}{})", quote(incident.where), incident.what, incident.count,
                     incident.count == 1 ? "time" : "times",
                     incident.first ? fmt::format(", from about {:.1f} s", *incident.first) : "");
}

}  // namespace tapegraph
