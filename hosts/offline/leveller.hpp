// Scales a whole render to a peak or to the input's loudness. The audio waits on disk until the
// gain is known. It also warns of levels that nobody would want.
#pragma once

#include "hosts/offline/loudness_meter.hpp"
#include "hosts/offline/pieces.hpp"
#include "hosts/offline/spool.hpp"

namespace tapegraph {

/// If the job asks for neither, the audio goes straight through.
class Leveller {
 public:
  Leveller(const RenderJob& job, const Plan& plan, Pieces& pieces);

  void measure_input(Input in, std::size_t frames);
  void write(Input in, std::size_t frames);
  /// Writes the outputs to their ends. Returns warnings.
  std::vector<std::string> finish();

 private:
  void write_spool(float scale);
  void look_for_burst(std::vector<std::string>& warnings) const;
  double gain(std::vector<std::string>& warnings) const;

  const RenderJob& job_;
  Pieces& pieces_;
  std::size_t channels_;
  bool drive_moves_;
  float input_peak_ = 0;  // only if it is needed
  std::unique_ptr<Recording> spool_;
  float spool_peak_ = 0;
  std::optional<LoudnessMeter> input_;
  std::optional<LoudnessMeter> output_;
};

}  // namespace tapegraph
