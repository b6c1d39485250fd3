#include "tools/cli/progress.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/platform/terminal.hpp"

namespace tapegraph::tools::cli {

ProgressBar::ProgressBar() : terminal_(platform::terminal_width(stderr) > 0) {}

void ProgressBar::show(double done, std::optional<double> total, std::string_view unit) {
  const auto now = std::chrono::steady_clock::now();
  if (!terminal_ || now - last_ < std::chrono::milliseconds(150)) return;
  last_ = now;
  shown_ = true;
  if (!total || *total <= 0) return fmt::print(stderr, "\r{:.0f} {}\033[K", done, unit);
  constexpr std::size_t width = 30;
  const double share = std::min(done / *total, 1.0);
  fmt::print(stderr, "\r[{:{}}] {:3.0f} %  {:.0f} of {:.0f} {}\033[K",
             std::string(static_cast<std::size_t>(share * width), '#'), width, 100 * share, done,
             *total, unit);
}

void ProgressBar::erase() {
  if (shown_) std::fputs("\r\033[K", stderr);
  shown_ = false;
}

}  // namespace tapegraph::tools::cli
