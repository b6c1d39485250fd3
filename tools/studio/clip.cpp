#include "tools/studio/clip.hpp"

#include <filesystem>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/audio_reader.hpp"
#include "hosts/pending_file.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::studio {

namespace {

struct Tone {
  std::string_view name;
  double frequency;
  double level;  // dBFS
};

constexpr std::array tones{Tone{"100 Hz at -6 dB", 100, -6},
                           Tone{"1 kHz at 0 VU", test_tone, reference_level},
                           Tone{"10 kHz at -20 dB", 10'000, response_level}};

}  // namespace

std::vector<std::string> Clip::built_in() {
  std::vector<std::string> names{"Drums and keys"};
  for (const Tone& tone : tones) names.emplace_back(tone.name);
  names.emplace_back("Silence");
  return names;
}

Clip Clip::made(const std::string& name) {
  constexpr double rate = 48000;
  const std::vector<std::string> names = built_in();
  if (name == names.front()) return {name, {}, music(8, rate, 0.5)};
  if (name == names.back()) return {name, {}, Audio::of(silence(2, rate), rate, 2)};
  const std::size_t index = index_of(tones, name);
  if (index == tones.size()) throw UsageError("there is no built-in sound " + quote(name));
  return {name,
          {},
          Audio::of(sine(tones[index].frequency, from_db(tones[index].level), 2, rate), rate, 2)};
}

Clip Clip::read(const std::string& path) {
  const AudioFormat format = AudioReader(path, true).format();
  const double longest =
      static_cast<double>(most_samples) / static_cast<double>(format.channels) / format.rate;
  Clip clip{std::filesystem::path(path).filename().string(), path,
            read_whole_audio(path, longest, "the studio")};
  if (clip.audio.frames() == 0) throw FileError(quote(path) + " holds no audio");
  return clip;
}

Clip Clip::uploaded(const std::string& name, std::string_view bytes, const std::string& scratch) {
  PendingFile file(scratch);
  file.write(bytes);
  try {
    return {name, name, read(file.temporary_path()).audio};
  } catch (const FileError& failure) {
    std::string reason = failure.what();
    replace_all(reason, file.temporary_path(), name);
    if (reason.find("ffmpeg") == std::string::npos) throw FileError(reason);
    throw FileError("cannot read " + quote(name) +
                    "; a dropped file must be WAV, AIFF, FLAC, Ogg or MP3. For other audio, run "
                    "'tapegraph studio GRAPH FILE'");
  }
}

Json Clip::describe() const {
  constexpr std::size_t columns = 240;
  std::vector<float> peaks;
  peaks.reserve(columns);
  for (std::size_t c = 0; c < columns; ++c) {
    const double width = audio.seconds() / columns;
    peaks.push_back(
        peak_of(audio.part(0, static_cast<double>(c) * width, static_cast<double>(c + 1) * width)));
  }
  return {{"name", name}, {"seconds", audio.seconds()}, {"rate", audio.rate}, {"peaks", peaks}};
}

}  // namespace tapegraph::tools::studio
