// A small host for each format, behind one interface. It loads an exported plug-in as a DAW would,
// and knows nothing of what is inside. A failure, or a breach of the format's rules, throws.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "hosts/audio.hpp"

namespace tapegraph::test {

inline void insist(bool is_so, const char* what) {
  if (!is_so) throw std::runtime_error(what);
}

class PluginHost {
 public:
  struct Control {
    std::string label;
    std::uint32_t id = 0;
    double low = 0;  // of the format's numbers, in which a knob is linear
    double high = 1;
    bool is_output = false;
    bool is_bypass = false;
  };
  struct Point {
    std::uint32_t frame;
    std::uint32_t id;
    double number;
  };
  struct Cue {
    std::size_t frame;
    std::string label;
    std::string text;
  };

  /// The path's ending gives the format.
  static std::unique_ptr<PluginHost> open(const std::string& path, std::size_t channels);
  virtual ~PluginHost() = default;

  std::vector<Control> controls;
  std::size_t inputs = 0;
  std::size_t outputs = 0;
  std::size_t side_channels = 0;
  bool is_bouncing = true;
  double tempo = 0;         // none
  std::size_t latency = 0;  // as the plug-in has told it

  virtual void start(double rate) = 0;
  virtual void stop() = 0;
  /// `reset` and `process` only between `start` and `stop`. `in` has the side chain's channels
  /// last, and they may be missing.
  virtual void reset() = 0;
  virtual void process(Output in, Output out, std::uint32_t frames,
                       std::span<const Point> points) = 0;
  /// Does what the plug-in has asked of the main thread.
  virtual void idle() = 0;
  /// Outside any block.
  virtual void put(const Control& control, double number) = 0;
  virtual double get(const Control& control) = 0;
  virtual double number_of(const Control& control, const std::string& text) = 0;
  virtual std::string text_of(const Control& control, double number) = 0;
  virtual std::string save() = 0;
  virtual bool load(const std::string& state) = 0;
  virtual std::vector<std::string> presets() = 0;
  virtual void choose(const std::string& preset) = 0;
  /// LV2 has no way to tell it.
  virtual std::optional<std::uint32_t> tail() = 0;

  [[nodiscard]] const Control& control(const std::string& label) const;
  void set(const std::string& label, const std::string& text) {
    put(control(label), number_of(control(label), text));
  }
  std::string shown(const std::string& label) {
    return text_of(control(label), get(control(label)));
  }
  /// In place, as far as the channels go.
  Audio play(Audio audio, const std::vector<Cue>& cues = {}, std::size_t block = 256);
};

std::unique_ptr<PluginHost> open_lv2(const std::string& path, std::size_t channels,
                                     bool lends_worker = true);
std::unique_ptr<PluginHost> open_clap(const std::string& path, std::size_t channels);
std::unique_ptr<PluginHost> open_vst3(const std::string& path, std::size_t channels);

/// It is unloaded with its last user.
std::shared_ptr<void> load_library(const std::string& path);

}  // namespace tapegraph::test
