#include "tools/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/report/markup.hpp"

namespace tapegraph::tools {
namespace {

constexpr double width = 560;
constexpr double left = 62;
constexpr double right = width - 18;
constexpr double top = 36;
constexpr double bottom = 290;
constexpr std::size_t colours = 8;

// The colours are Okabe and Ito's, which the colour-blind can tell apart.
constexpr std::string_view style = R"(<style>
.plot{font:12px system-ui,sans-serif;--paper:#fff;--ink:#222;--grid:#e2e2e2;--c0:#0072b2;--c1:#d55e00;--c2:#009e73;--c3:#cc79a7;--c4:#b8860b;--c5:#56b4e9;--c6:#444;--c7:#7b4fc9}
@media (prefers-color-scheme:dark){.plot{--paper:#1c1e22;--ink:#ddd;--grid:#363a41;--c0:#4aa8e8;--c1:#f08a45;--c2:#2cc39a;--c4:#e8c440;--c5:#a5dcfa;--c6:#bbb;--c7:#ab8cf0}}
.plot text{fill:var(--ink)}.plot .paper{fill:var(--paper)}.plot .grid{stroke:var(--grid)}.plot .frame{fill:none;stroke:var(--ink)}
.plot .line{fill:none;stroke:currentColor;stroke-width:1.5;stroke-linejoin:round}.plot .dashed{stroke-dasharray:5 4}.plot .mark{fill:currentColor}
</style>)";

/// An axis with its ends chosen, and the pixels that they lie at.
class Scale {
 public:
  Scale(const Axis& axis, const std::vector<Series>& all, double Point::*coordinate, double from,
        double to)
      : logarithmic_(axis.logarithmic), from_(from), to_(to) {
    for (const Series& series : all) {
      for (const Point& point : series.points) {
        if (!std::isfinite(warp(point.*coordinate))) continue;
        low_ = std::min(low_, warp(point.*coordinate));
        high_ = std::max(high_, warp(point.*coordinate));
      }
    }
    if (low_ > high_) low_ = high_ = 0;
    const double margin = std::max(
        {0.04 * (high_ - low_), (axis.least_span - (high_ - low_)) / 2, high_ == low_ ? 0.5 : 0});
    low_ = axis.min ? warp(*axis.min) : low_ - margin;
    high_ = axis.max ? warp(*axis.max) : high_ + margin;
    if (high_ <= low_) high_ = low_ + 1;
  }

  /// Far outside the frame, a point is only kept finite.
  [[nodiscard]] double operator()(double value) const {
    const double share = (warp(value) - low_) / (high_ - low_);
    return from_ + (to_ - from_) * std::clamp(std::isnan(share) ? -1 : share, -1.0, 2.0);
  }

  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> result;
    const auto add = [&](double value) {
      if (warp(value) >= low_ - 1e-9 && warp(value) <= high_ + 1e-9) result.push_back(value);
    };
    if (logarithmic_) {
      for (int decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
        for (const double digit : {1, 2, 5}) {
          if (digit == 1 || high_ - low_ < 3.5) add(digit * std::pow(10, decade));
        }
      }
      return result;
    }
    const double rough = (high_ - low_) / 9;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const double step = decade * (rough <= decade       ? 1
                                  : rough <= 2 * decade ? 2
                                  : rough <= 5 * decade ? 5
                                                        : 10);
    for (auto n = std::llround(low_ / step); n <= std::llround(high_ / step); ++n)
      add(static_cast<double>(n) * step);
    return result;
  }

 private:
  [[nodiscard]] double warp(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double from_;
  double to_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

std::string tick_text(double value, bool thousands) {
  return thousands && value >= 1000 ? fmt::format("{:g}k", value / 1000)
                                    : fmt::format("{:g}", value);
}

std::string text(double x, double y, std::string_view anchor, std::string_view words,
                 std::string_view more = {}) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}"{}>{}</text>)", x, y, anchor,
                     more, escape_markup(words));
}

std::string marks(const Series& series, const Scale& x, const Scale& y) {
  std::string svg;
  for (const Point& point : series.points) {
    if (series.style == Series::Style::points || series.style == Series::Style::labelled) {
      svg += fmt::format(R"(<circle class="mark" cx="{:.1f}" cy="{:.1f}" r="5"/>)", x(point.x),
                         y(point.y));
    } else if (series.style == Series::Style::bars) {
      svg += fmt::format(R"(<rect class="mark" x="{:.1f}" y="{:.1f}" width="16" height="600"/>)",
                         x(point.x) - 8, y(point.y));
    } else {
      svg += fmt::format("{:.1f},{:.1f} ", x(point.x), y(point.y));
    }
  }
  if (series.style != Series::Style::line && series.style != Series::Style::dashed) return svg;
  return fmt::format(R"(<polyline class="line{}" points="{}"/>)",
                     series.style == Series::Style::dashed ? " dashed" : "", svg);
}

double text_width(const std::string& words) { return 6.8 * static_cast<double>(words.size()); }

/// Each name stands on the side that has more room, and moves up or down until it is clear of the
/// other names and points.
std::string point_labels(const std::vector<Series>& all, const Scale& x, const Scale& y) {
  struct Box {
    double from;
    double to;
    double middle;
  };
  std::vector<Box> taken;
  for (const Series& series : all) {
    if (series.style == Series::Style::labelled)
      taken.push_back(
          {x(series.points[0].x) - 5, x(series.points[0].x) + 5, y(series.points[0].y)});
  }
  std::string svg;
  for (const Series& series : all) {
    if (series.style != Series::Style::labelled) continue;
    const Point at{x(series.points[0].x), y(series.points[0].y)};
    const bool leftwards = at.x > (left + right) / 2;
    const double start = leftwards ? at.x - 10 - text_width(series.name) : at.x + 10;
    Box box{start, start + text_width(series.name), at.y};
    const auto clashes = [&](const Box& other) {
      return other.from < box.to && box.from < other.to && std::abs(other.middle - box.middle) < 13;
    };
    for (int step = 1; step < 36 && (std::ranges::any_of(taken, clashes) || box.middle < top + 8 ||
                                     box.middle > bottom - 8);
         ++step)
      box.middle = at.y + (step % 2 == 1 ? 7 : -7) * (step + step % 2) / 2.0;
    taken.push_back(box);
    const double end = leftwards ? box.to : box.from;
    svg += fmt::format(R"(<path class="frame" d="M{:.1f} {:.1f}L{:.1f} {:.1f}" opacity="0.5"/>)",
                       at.x, at.y, end + (leftwards ? 2 : -2), box.middle) +
           text(end, box.middle + 4, leftwards ? "end" : "start", series.name);
  }
  return svg;
}

}  // namespace

std::string Plot::svg() const {
  const Scale across(x, series, &Point::x, left, right);
  const Scale up(y, series, &Point::y, bottom, top);
  std::string body = text(left, 22, "start", title, R"( font-size="14" font-weight="600")");
  for (const double tick : across.ticks()) {
    body += fmt::format(R"(<path class="grid" d="M{:.1f} {}V{}"/>)", across(tick), top, bottom) +
            text(across(tick), bottom + 16, "middle", tick_text(tick, x.logarithmic));
  }
  for (const double tick : up.ticks()) {
    const std::string words = tick_text(tick, y.logarithmic);
    constexpr double room = left - 26;  // beside the axis's title
    body += fmt::format(R"(<path class="grid" d="M{} {:.1f}H{}"/>)", left, up(tick), right) +
            text(left - 6, up(tick) + 4, "end", words,
                 text_width(words) > room
                     ? fmt::format(R"( textLength="{}" lengthAdjust="spacingAndGlyphs")", room)
                     : "");
  }
  body += text((left + right) / 2, bottom + 34, "middle", x.label);
  body += text(-(top + bottom) / 2, 16, "middle", y.label, " transform=\"rotate(-90)\"");

  // The inner svg clips the data to the frame.
  std::string data;
  if (!picture.empty()) {
    data = fmt::format(
        R"(<image x="{}" y="{}" width="{}" height="{}" preserveAspectRatio="none" href="{}"/>)",
        left, top, right - left, bottom - top, picture);
  }
  std::string legend;
  Point pen{left, bottom + 56};
  const auto add_to_legend = [&](const std::string& colour, const std::string& name) {
    const double length = 34 + text_width(name);
    if (pen.x > left && pen.x + length > width) pen = {left, pen.y + 18};
    legend +=
        fmt::format(
            R"x(<rect style="fill:{};stroke:var(--grid)" x="{}" y="{}" width="14" height="7"/>)x",
            colour, pen.x, pen.y - 8) +
        text(pen.x + 19, pen.y, "start", name);
    pen.x += length;
  };
  for (std::size_t s = 0; s < series.size(); ++s) {
    const std::string colour = fmt::format("var(--c{})", series[s].colour.value_or(s) % colours);
    data += fmt::format("<g style=\"color:{}\">{}</g>", colour, marks(series[s], across, up));
    if (!series[s].name.empty() && series[s].style != Series::Style::labelled)
      add_to_legend(colour, series[s].name);
  }
  for (const auto& [colour, name] : shades) add_to_legend(colour, name);
  data += point_labels(series, across, up);
  const std::string box =
      fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", left, top, right - left, bottom - top);
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" aria-label="{0}" width="{1}" height="{2}" viewBox="0 0 {1} {2}">{3})"
      R"(<rect class="paper" width="{1}" height="{2}" rx="6"/>{4}<svg {5} viewBox="{6} {7} {8} {9}">{10}</svg><rect class="frame" {5}/>{11}</svg>)"
      "\n",
      escape_markup(title), width, legend.empty() ? bottom + 46 : pen.y + 12, style, body, box,
      left, top, right - left, bottom - top, data, legend);
}

}  // namespace tapegraph::tools
