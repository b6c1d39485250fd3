#include "hosts/files/ffmpeg.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <map>

#include "engine/platform/process.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/chunks.hpp"

namespace tapegraph {
namespace {

/// No playlists and the like, which would open other files.
constexpr const char* demuxers =
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,loas,matroska,mlp,mov,mp3,"
    "mpc,mpc8,mpeg,mpegts,mxf,nut,ogg,oma,rm,shn,tak,truehd,tta,w64,wav,wv";

using Words = std::vector<std::string>;

/// `command` is the program with its options for the input, and `rest` follows the input.
std::optional<platform::ProgramResult> run_on(Words command, const platform::File& input,
                                              ByteRange part, const Words& rest) {
  command.insert(command.end(),
                 {"-v", "level+warning", "-protocol_whitelist", "file,subfile", "-format_whitelist",
                  demuxers, "-i",
                  fmt::format("subfile,,start,{},end,{},,:file:{}", part.start,
                              part.start + part.size, platform::standard_input_path)});
  command.insert(command.end(), rest.begin(), rest.end());
  return platform::run_program(std::move(command), input);
}

}  // namespace

Result<Decoding> decode_with_ffmpeg(const platform::File& input, ByteRange part, PendingFile& wav) {
  const Failure missing{"ffmpeg may read it, but is not installed (on Debian: apt install ffmpeg)"};
  const auto probe = run_on(
      {"ffprobe"}, input, part,
      {"-select_streams", "a:0", "-of", "default=nw=1", "-show_entries",
       "stream=codec_name,sample_fmt,sample_rate,bits_per_raw_sample,duration:format=format_name"});
  if (!probe) return missing;
  std::map<std::string_view, std::string> facts;
  const auto learn = [&](const platform::ProgramResult& result) {
    for (const std::string_view line : split(result.out, "\n"))
      facts[split(line, "=").front()] = split(line, "=").back();
  };
  learn(*probe);
  const auto number = [&](const char* name) {
    std::string_view text = facts[name];
    return *take_number(text);
  };
  if (number("sample_rate") == 0) return Failure{"ffmpeg finds no audio in it either"};

  const std::string& codec = facts["codec_name"];
  const std::string type = facts["sample_fmt"].substr(0, 3);
  const bool lossy = (type == "flt" && !codec.starts_with("pcm_") && codec != "wavpack") ||
                     codec.starts_with("mp");
  const double bits = number("bits_per_raw_sample");
  const std::string depth = lossy || type == "flt"   ? "f32"
                            : type == "dbl"          ? "f64"
                            : type != "s32"          ? "s16"
                            : bits > 0 && bits <= 24 ? "s24"
                                                     : "s32";
  // It must stop where the rate or the channels change, and not convert what follows.
  const auto run =
      run_on({"ffmpeg", "-reinit_filter", "0", "-err_detect", "crccheck"}, input, part,
             {"-nostdin", "-y", "-progress", "pipe:1", "-af", "asetpts=PTS-STARTPTS", "-map",
              "0:a:0", "-map_metadata", facts["format_name"] == "ogg" ? "0:s:a:0" : "0", "-c:a",
              "pcm_" + depth + "le", "-rf64", "auto", "-f", "wav", "file:" + wav.temporary_path()});
  if (!run) return missing;
  learn(*run);
  const auto says = [&](const char* words) { return run->err.find(words) != std::string::npos; };
  if (says("Changing audio frame properties"))
    return Failure{"ffmpeg finds that its rate or channels change on the way; cut it in two there"};
  const auto file = ChunkFile::read(
      [&](std::uint64_t at, std::size_t size) { return wav.file().read(at, size); }, true);
  const std::uint64_t frame = file ? number_at(body_of(file->chunks, "fmt "), 12, 2) : 0;
  if (run->code != 0 || frame == 0 || file->is_unsized() || file->audio_size == 0)
    return Failure{says("[error]") || says("[fatal]")
                       ? "ffmpeg says: " + printable(split(trim(run->err), "\n").back())
                       : "ffmpeg gives no audio from it"};

  // MOV and FLAC state their length. AAC comes back padded to a whole packet.
  constexpr double packet = 4096;
  const bool states_length =
      facts["format_name"].starts_with("mov") || facts["format_name"] == "flac";
  const double stated = states_length ? std::round(number("duration") * number("sample_rate")) : 0;
  const double frames = static_cast<double>(file->audio_size) / static_cast<double>(frame);
  const double excess = frames - stated;
  if (lossy && stated > 0 && excess > 0 && excess < packet)
    std::filesystem::resize_file(wav.temporary_path(),
                                 file->audio_start + frame * static_cast<std::uint64_t>(stated));
  // Where packets are lost, the time stamps run on. A camera's may also drift from its samples.
  constexpr double drift = 1.002;
  const bool has_hole =
      number("out_time_us") / 1e6 * number("sample_rate") > drift * frames + 2 * packet;
  return Decoding{printable(codec), lossy, says("[error]") || excess < -packet || has_hole,
                  says("Packet corrupt")};
}

}  // namespace tapegraph
