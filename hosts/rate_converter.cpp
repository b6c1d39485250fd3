#include "hosts/rate_converter.hpp"

#include <soxr.h>

#include "engine/cancellation.hpp"
#include "engine/errors.hpp"

namespace tapegraph {

RateConverter::RateConverter(double from, double to, std::size_t channels, Sink sink)
    : converter_(nullptr, soxr_delete),
      out_(channels, from == to ? 0 : 2048),
      sink_(std::move(sink)) {
  if (from == to) return;
  const soxr_io_spec_t planar = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, SOXR_HI_PREC_CLOCK);
  soxr_error_t error = nullptr;
  converter_.reset(
      soxr_create(from, to, static_cast<unsigned>(channels), &error, &planar, &quality, nullptr));
  if (error != nullptr) throw FileError(std::string("cannot convert the rate: ") + error);
}

void RateConverter::write(Input in, std::size_t frames) {
  if (!converter_) return sink_(in, frames);
  std::vector<const float*> rest(in.begin(), in.end());
  std::vector<float*> out(out_.from(0).begin(), out_.from(0).end());
  for (std::size_t made = 1; frames > 0 || made > 0;) {
    Cancellation::check();
    std::size_t taken = 0;
    soxr_process(converter_.get(), rest.empty() ? nullptr : rest.data(), frames, &taken, out.data(),
                 out_.frames(), &made);
    sink_(as_input(out), made);
    for (const float*& channel : rest) channel += taken;
    frames -= taken;
  }
}

void RateConverter::finish() {
  if (converter_) write({}, 0);
}

Audio at_rate(const Audio& audio, double rate) {
  Audio result{rate, std::vector<Samples>(audio.channels.size()), audio.speakers};
  RateConverter converter(audio.rate, rate, audio.channels.size(), result.appender());
  converter.write(audio.inputs(), audio.frames());
  converter.finish();
  return result;
}

}  // namespace tapegraph
