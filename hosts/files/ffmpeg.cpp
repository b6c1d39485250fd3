#include "hosts/files/ffmpeg.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "engine/platform/process.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/chunks.hpp"
#include "hosts/files/mp4.hpp"

namespace tapegraph {
namespace {

/// No playlists and the like, which would open other files.
constexpr const char* demuxers =
    "aac,ac3,adx,aiff,amr,ape,asf,au,avi,bink,caf,dsf,dss,dts,dtshd,dv,eac3,flac,flv,gxf,iff,loas,"
    "matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,mxf,nsv,nut,ogg,oma,qcp,rm,shn,sox,swf,tak,truehd,"
    "tta,voc,vqf,w64,wav,wtv,wv,xwma";

using Words = std::vector<std::string>;

/// `command` is the program with its options for the input, and `rest` follows the input.
std::optional<platform::ProgramResult> run_on(Words command, const platform::File& input,
                                              ByteRange part, const Words& rest) {
  command.insert(command.end(),
                 {"-v", "level+warning", "-protocol_whitelist", "file,subfile", "-format_whitelist",
                  demuxers, "-i",
                  fmt::format("subfile,,start,{},end,{},,:file:{}", part.start,
                              part.start + part.size, platform::path_in_program(input))});
  command.insert(command.end(), rest.begin(), rest.end());
  return platform::run_program(std::move(command), input);
}

/// The lines of "key=value" that ffprobe and ffmpeg print.
struct Facts : std::map<std::string, std::string> {
  void learn(std::string_view text) {
    for (const std::string_view line : split(text, "\n"))
      std::erase((*this)[lower(split(line, "=").front())] = split(line, "=").back(), '"');
  }
  double number(const std::string& key) {
    std::string_view text = (*this)[key];
    return *take_number(text);
  }
};

/// The start and the length that the container states, in frames; a length of 0 if there is none.
std::pair<double, double> stated_span(Facts& facts, const std::string& stream, const ReadAt& read,
                                      const Mp4Track& track) {
  if (const auto caf = ChunkFile::read(read)) {
    const std::string_view packets = body_of(caf->chunks, "pakt");
    return {number_at(packets, 16, 4, Order::big), number_at(packets, 8, 8, Order::big)};
  }
  const bool is_mp4 = facts["format.format_name"].starts_with("mov");
  const auto gapless = split(trim(facts["format.tags.itunsmpb"]), " ");  // ffmpeg applies its start
  if (is_mp4 && gapless.size() > 3) return {0, std::strtoull(gapless[3].data(), nullptr, 16)};
  double seconds =
      is_mp4 || facts["format.format_name"] == "flac" ? facts.number(stream + "duration") : 0;
  if (std::abs(track.seconds - seconds) < track.tick) seconds = track.seconds;
  return {0, std::round(seconds * facts.number(stream + "sample_rate"))};
}

}  // namespace

Result<Decoding> decode_with_ffmpeg(platform::File& input, ByteRange part, PendingFile* wav) {
  const Failure missing{
      "ffmpeg may read it, but is not installed (on Debian: apt install ffmpeg; on Windows: winget "
      "install ffmpeg)"};
  const auto probe = run_on({"ffprobe"}, input, part,
                            {"-of", "flat", "-show_streams", "-show_format", "-show_chapters"});
  if (!probe) return missing;
  if (const std::size_t at = probe->err.find("Format not on whitelist"); at != std::string::npos)
    return Failure{"ffmpeg takes it for " +
                   quote(split(probe->err.substr(probe->err.rfind('\n', at) + 2), " ").front()) +
                   ", a format that could open other files; convert it first"};
  Facts facts;
  facts.learn(probe->out);
  Decoding result;
  std::optional<std::size_t> index;
  const auto key_of = [](std::size_t s) { return fmt::format("streams.stream.{}.", s); };
  for (std::size_t s = 0; facts.contains(key_of(s) + "index"); ++s) {
    if (!index && facts[key_of(s) + "codec_type"] == "audio") {
      index = s;
    } else if (facts[key_of(s) + "disposition.attached_pic"] == "1") {
      result.extras.insert("pictures");
    } else {
      result.has_other_streams = true;
    }
  }
  if (!index) return Failure{"ffmpeg finds no audio in it either"};
  for (const auto& [key, value] : facts) {
    if (key.starts_with("chapters.")) result.extras.insert("chapters");
    if (key.starts_with("format.tags.")) result.extras.insert(key.substr(12));
  }

  const std::string stream = key_of(*index);
  const std::string codec = result.codec = printable(facts[stream + "codec_name"]);
  result.format = {static_cast<int>(facts.number(stream + "sample_rate")),
                   static_cast<std::size_t>(facts.number(stream + "channels"))};
  if (wav == nullptr) return result;
  const std::string type = facts[stream + "sample_fmt"].substr(0, 3);
  const std::string format = facts["format.format_name"];
  result.lossy = (type == "flt" && !codec.starts_with("pcm_") && codec != "wavpack") ||
                 codec.starts_with("mp");
  const double bits = facts.number(stream + "bits_per_raw_sample");
  const std::string depth = result.lossy || type == "flt" ? "f32"
                            : type == "dbl"               ? "f64"
                            : type != "s32"               ? "s16"
                            : bits > 0 && bits <= 24      ? "s24"
                                                          : "s32";
  // It must stop where the rate or the channels change, and not convert what follows.
  const auto run = run_on(
      {"ffmpeg", "-reinit_filter", "0", "-err_detect", "crccheck", "-guess_layout_max", "0"}, input,
      part,
      {"-nostdin", "-y", "-progress", "pipe:1", "-af", "asetpts=PTS-STARTPTS", "-map", "0:a:0",
       "-map_metadata", format == "ogg" ? "0:s:a:0" : "0", "-c:a", "pcm_" + depth + "le", "-rf64",
       "auto", "-f", "wav", "file:" + wav->temporary_path()});
  if (!run) return missing;
  facts.learn(run->out);
  if (run->err.find("Changing audio frame properties") != std::string::npos)
    return Failure{"ffmpeg finds that its rate or channels change on the way; cut it in two there"};
  const auto reader_of = [](platform::File& file) -> ReadAt {
    return [&file](std::uint64_t at, std::size_t size) { return file.read(at, size); };
  };
  const auto copy = ChunkFile::read(reader_of(wav->file()), true);
  const std::uint64_t frame = copy ? number_at(body_of(copy->chunks, "fmt "), 12, 2) : 0;
  if (run->code != 0 || frame == 0 || copy->is_unsized() || copy->audio_size == 0)
    return Failure{codec == "flac" && bits > 24
                       ? "FLAC of over 24 bits needs ffmpeg 6"
                       : fmt::format("ffmpeg gives no audio from its {}: {}", codec,
                                     printable(split(trim(run->err), "\n").back()))};

  // Codecs come back padded to whole packets.
  constexpr double packet = 4096;
  const ReadAt read = part.within(reader_of(input));
  const Mp4Track track(read, *index);
  const auto [start, stated] = stated_span(facts, stream, read, track);
  const double frames = static_cast<double>(copy->audio_size) / static_cast<double>(frame);
  const double excess = stated > 0 ? frames - stated : 0;
  if (excess >= start && excess < 2 * packet)
    result.skipped = frame * static_cast<std::uint64_t>(start);
  if (excess != 0 && excess > -64 && excess < 2 * packet)
    wav->file().resize(copy->audio_start + result.skipped +
                       frame * static_cast<std::uint64_t>(stated));
  result.layout = track.layout;

  // Where packets are lost, the time stamps run on. A camera's may also drift from its samples.
  constexpr double drift = 1.002;
  result.damaged = excess < -packet || facts.number("out_time_us") / 1e6 * result.format.rate >
                                           drift * frames + 2 * packet;
  // A complaint counts if it is the audio decoder's, or the container's when its length is in
  // doubt.
  for (const std::string_view line : split(run->err, "\n")) {
    const std::string_view speaker = line.substr(0, line.find(' '));
    const bool counts = speaker == "[error]" || speaker.find(codec) != std::string::npos ||
                        (part_of(speaker, 1) == format && (stated == 0 || excess < 0));
    result.damaged |= counts && line.find("[error]") != std::string::npos;
    result.short_packet |=
        line.find(fmt::format("Packet corrupt (stream = {},", *index)) != std::string::npos;
  }
  return result;
}

}  // namespace tapegraph
