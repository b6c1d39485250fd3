#include "tools/change/fingerprint.hpp"

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cmath>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::uint64_t first_stretch = 512;  // frames
constexpr std::size_t digits = 8;             // of a float's bits, in hexadecimal

std::size_t stretch_of(std::uint64_t frame) {
  return static_cast<std::size_t>(std::bit_width(frame / first_stretch));
}
std::uint64_t start_of(std::size_t stretch) {
  return stretch == 0 ? 0 : first_stretch << (stretch - 1);
}

/// Saved fingerprints depend on it.
std::uint64_t scrambled(std::uint64_t frame, std::uint64_t track) {
  const std::uint64_t bits = (frame + (track << 40) + 1) * 0x9E3779B97F4A7C15;
  return (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
}

template <class Number>
bool read_whole(std::string_view word, Number& number, int base) {
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number, base);
  return error == std::errc() && end == word.data() + word.size();
}

}  // namespace

void Fingerprint::add(std::span<const float> samples, std::int64_t first_frame, std::size_t track) {
  const std::int64_t end = first_frame + std::ssize(samples);
  if (end <= 0) return;
  frames_ = std::max(frames_, static_cast<std::uint64_t>(end));
  stretches_.resize(stretch_of(frames_ - 1) + 1);
  for (std::int64_t at = std::max<std::int64_t>(first_frame, 0); at < end; ++at) {
    const float sample = samples[static_cast<std::size_t>(at - first_frame)];
    const auto frame = static_cast<std::uint64_t>(at);
    const std::uint64_t bits = scrambled(frame, track);
    if (std::abs(sample) < 1e30F)
      stretches_[stretch_of(frame)][bits >> 62] +=
          sample * (static_cast<double>(bits >> 60 & 2) - 1);
  }
}

double Fingerprint::energy() const {
  double all = 0;
  for (const Sums& sums : stretches_) {
    for (const double sum : sums) all += sum * sum;
  }
  return all;
}

Fingerprint::Difference Fingerprint::against(const Fingerprint& other) const {
  const std::uint64_t frames = std::min(frames_, other.frames_);
  const std::size_t count = frames_ == other.frames_ ? stretches_.size() : stretch_of(frames);
  const double both = energy() + other.energy() + 1e-200;
  Difference result;
  for (std::size_t s = 0; s < count; ++s) {
    double energy = 0;
    // As floats, which is how they are saved.
    for (std::size_t i = 0; i < stretches_[s].size(); ++i)
      energy += std::pow(
          double{static_cast<float>(stretches_[s][i])} - static_cast<float>(other.stretches_[s][i]),
          2);
    const std::uint64_t length =
        std::max(std::min(start_of(s + 1), frames) - start_of(s), first_stretch);
    result.by_stretch.push_back(
        std::sqrt(2 * energy / both * static_cast<double>(frames) / static_cast<double>(length)));
    result.energy += energy / both;
  }
  return result;
}

std::string Fingerprint::text() const {
  std::string text = std::to_string(frames_);
  for (const Sums& sums : stretches_) {
    text += ' ';
    for (const double sum : sums)
      text += fmt::format("{:08x}", std::bit_cast<std::uint32_t>(static_cast<float>(sum)));
  }
  return text;
}

std::optional<Fingerprint> Fingerprint::read(std::string_view text) {
  const std::vector<std::string_view> words = split(text, " ");
  Fingerprint print;
  if (!read_whole(words[0], print.frames_, 10) || print.frames_ >> 48 != 0 ||
      words.size() != (print.frames_ == 0 ? 1 : stretch_of(print.frames_ - 1) + 2))
    return std::nullopt;
  for (const std::string_view word : std::span(words).subspan(1)) {
    Sums& sums = print.stretches_.emplace_back();
    for (std::size_t i = 0; i < sums.size(); ++i) {
      std::uint32_t bits = 0;
      if (word.size() != digits * sums.size() ||
          !read_whole(word.substr(digits * i, digits), bits, 16))
        return std::nullopt;
      sums[i] = std::bit_cast<float>(bits);
      if (!std::isfinite(sums[i])) return std::nullopt;
    }
  }
  return print;
}

std::string printed_name(const Outline::Node& node) {
  if (node.kind == NodeKind::fader) return node.id + ":bypass";
  return node.kind == NodeKind::node || node.kind == NodeKind::input ? node.id : "";
}

FingerprintProbe::FingerprintProbe(const Outline& outline, Fingerprints& prints)
    : outline_(outline) {
  for (const Outline::Node& node : outline.nodes) {
    const std::string name = printed_name(node);
    prints_.push_back(name.empty() ? nullptr : &prints[name]);
  }
}

/// It allocates, and so is for offline renders alone.
void FingerprintProbe::step_done(std::size_t node, const Block* block) noexcept {
  if (block == nullptr || prints_[node] == nullptr) return;
  for (std::size_t port = 0; port < block->out.size(); ++port) {
    for (std::size_t c = 0; c < block->out[port].size(); ++c) {
      prints_[node]->add({block->out[port][c], block->output_frames}, block->position,
                         256 * port + c + outline_.nodes[node].channel.value_or(0));
    }
  }
}

}  // namespace tapegraph::tools
