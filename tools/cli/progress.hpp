// A progress bar on standard error, if that is a terminal and the work is slow enough to need one.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string_view>

namespace tapegraph::tools::cli {

class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { erase(); }

  void show(double done, std::optional<double> total, std::string_view unit);
  /// Shows so many of so many.
  std::function<void(std::size_t, std::size_t)> counting(std::string_view unit) {
    return [this, unit](std::size_t done, std::size_t all) {
      show(static_cast<double>(done), static_cast<double>(all), unit);
    };
  }
  void erase();

 private:
  bool terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace tapegraph::tools::cli
