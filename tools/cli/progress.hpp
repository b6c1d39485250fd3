// A progress bar on standard error, if that is a terminal and the work is slow enough to need one.
#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace tapegraph::cli {

class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  void show(double done, std::optional<double> total, std::string_view unit);
  void erase();

 private:
  bool terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace tapegraph::cli
