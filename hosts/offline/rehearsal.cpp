#include "hosts/offline/rehearsal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/pieces.hpp"
#include "hosts/offline/spool.hpp"

namespace tapegraph {
namespace {

/// The loud passages on the highest VU meter, if there is one.
std::optional<double> loudest_vu(const std::vector<Meter>& meters) {
  std::optional<double> loudest;
  for (const Meter& meter : meters) {
    if (meter.unit == "VU") loudest = std::max(meter.loud, loudest.value_or(meter.loud));
  }
  return loudest;
}

void refuse_pipe(const std::string& path) {
  if (is_stream(path))
    throw UsageError("choosing the drive reads the input twice, so it needs a file, and not " +
                     quote(path));
}

const Outline::Setting& drive_of(const Plan& plan) {
  const Outline::Setting* drive = plan.outline().find(Role::drive);
  if (!loudest_vu(plan.meters()))
    throw UsageError("to choose the drive, the graph needs a VU meter");
  if (drive == nullptr || drive->value.dimension != Dimension::level)
    throw UsageError("to choose the drive, the graph needs a parameter 'drive' in dB");
  if (drive->moves)
    throw UsageError(quote(drive->name) +
                     " is automated or follows a signal, so no one value can be chosen for it");
  return *drive;
}

}  // namespace

Setting choose_drive(const RenderJob& job, double vu) {
  for (const RenderJob::Piece& piece : job.pieces()) refuse_pipe(piece.input.path);
  for (const SideFile& side : job.side_inputs) refuse_pipe(side.path);
  Pieces pieces(job);
  Target target = pieces.target();
  SideInputs sides(job.side_inputs, target);
  const auto plan = compile_or_throw(job.patch, target).plan;
  const Outline::Setting& drive = drive_of(*plan);

  Stream rehearsal{std::bind_front(&Pieces::read, &pieces), [](Input, std::size_t) {}};
  if (!job.side_inputs.empty()) rehearsal.read_sides = std::bind_front(&SideInputs::read, &sides);
  rehearsal.spool = std::bind_front(spool_for, job.output);
  rehearsal.threads = job.threads;
  run_stream(*plan, rehearsal);

  constexpr double silence = -90;  // VU
  const double read = loudest_vu(plan->meters()).value_or(vu);
  std::vector<std::string> values;  // a list keeps the differences between its channels
  for (const Value& value : drive.list.empty() ? std::vector{drive.value} : drive.list) {
    const double wanted = value.number + (read > silence ? std::round(10 * (vu - read)) / 10 : 0);
    values.push_back(format_quantity(
        std::clamp(wanted, drive.param->range.min, drive.param->range.max), unit::db));
  }
  return {std::string(drive.name),
          drive.list.empty() ? values[0] : fmt::format("[{}]", fmt::join(values, ", "))};
}

std::optional<Diagnostic> check_vu(const std::vector<Meter>& meters, double vu) {
  const double read = loudest_vu(meters).value_or(vu);
  if (std::abs(read - vu) <= 0.5) return std::nullopt;
  return warning(
      fmt::format("the loud passages read {:+.1f} VU, and not {:+.1f}: the input is silent, the "
                  "drive is at the end of its range, or the meter does not simply follow it",
                  read, vu));
}

}  // namespace tapegraph
