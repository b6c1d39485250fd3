#include "hosts/files/metadata.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "engine/text/source.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/speakers.hpp"

namespace tapegraph {
namespace {

using FileKind = ChunkFile::Kind;

// The broadcast chunk, of EBU Tech 3285.
constexpr std::size_t bext_size = 602;
constexpr std::size_t bext_time_stamp = 338;
constexpr std::size_t bext_version = 346;
constexpr std::size_t bext_loudness = 412;  // five values, each 0x7FFF if it is not known

// Comments as the flac and ffmpeg commands write them.
constexpr const char* mask_comment = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
constexpr const char* time_comment = "TIME_REFERENCE";
constexpr int flac_application = 2;
constexpr int flac_cue_sheet = 5;

struct CommonTag {
  std::string_view name;
  int string;             // libsndfile's
  std::string_view info;  // a WAV's
};
constexpr std::array<CommonTag, 10> common_tags{{{"TITLE", SF_STR_TITLE, "INAM"},
                                                 {"ARTIST", SF_STR_ARTIST, "IART"},
                                                 {"ALBUM", SF_STR_ALBUM, "IPRD"},
                                                 {"DATE", SF_STR_DATE, "ICRD"},
                                                 {"GENRE", SF_STR_GENRE, "IGNR"},
                                                 {"TRACKNUMBER", SF_STR_TRACKNUMBER, "ITRK"},
                                                 {"TRACKNUMBER", SF_STR_TRACKNUMBER, "IPRT"},
                                                 {"COPYRIGHT", SF_STR_COPYRIGHT, "ICOP"},
                                                 {"COMMENT", SF_STR_COMMENT, "ICMT"},
                                                 {"LICENSE", SF_STR_LICENSE, ""}}};

/// These describe the old samples, or are room that was left empty.
constexpr std::string_view not_kept =
    "fmt |mext|fact|ds64|PEAK|levl|MD5 |ovwf|LGWV|JUNK|junk|PAD "
    "|FLLR|COMM|FVER|minf|elm1|CHAN|rgad|desc|chan|free|pakt|kuki|peak|ovvw";
/// The chunks whose contents have names of their own, and the tags that ffmpeg renames or makes up.
constexpr std::string_view named_otherwise =
    "LIST|id3 |ID3 |cue |smpl|MARK|INST|NAME|AUTH|ANNO|(c) "
    "|info|title|artist|album|date|genre|track|part_number|comment|copyright|encoder|language|"
    "duration|major_brand|minor_version|compatible_brands|creation_time|timecode|itunsmpb";

bool is_among(std::string_view name, std::string_view list) {
  return std::ranges::count(split(list, "|"), trim(name)) > 0;
}

std::optional<std::uint64_t> take_comment(Tags& tags, const char* name, int base) {
  const auto found = tags.text.extract(name);
  return found ? std::optional(std::strtoull(found.mapped()[0].c_str(), nullptr, base))
               : std::nullopt;
}

}  // namespace

Metadata::Metadata(SNDFILE* file, const AudioFormat& format, const ReadAt& read,
                   platform::File* bytes, std::string layout)
    : layout_(std::move(layout)) {
  std::optional<ChunkFile> chunks = ChunkFile::read(read);
  if (bytes != nullptr) tags_ = Tags::read(*bytes);
  if (chunks) take_chunks(std::move(*chunks));
  if (const auto mask = Speakers(layout_, format.channels).mask) mask_ = mask;
  if (format.container() == SF_FORMAT_FLAC || format.container() == SF_FORMAT_OGG)
    mask_ = usual_mask(format.channels);
  if (const auto mask = take_comment(tags_, mask_comment, 16)) mask_ = *mask;
  if (const auto time = take_comment(tags_, time_comment, 10)) time_stamp_ = time;
  take_flac_blocks(read);
  for (const CommonTag& tag : common_tags) {
    if (const char* text = sf_get_string(file, tag.string)) take_tag(tag.name, text);
  }
}

void Metadata::take_chunks(ChunkFile file) {
  kind_ = file.kind;
  layout_ = file.layout();
  chunks_ = std::move(file.chunks);
  if (const std::string_view fields = body_of(chunks_, "fmt ");
      number_at(fields, 0, 2) == extensible_format)
    mask_ = number_at(fields, 20, 4);
  markers_ = kind_ == FileKind::aiff ? Markers::from_aiff(chunks_) : Markers::from_wav(chunks_);
  const std::vector<Chunk> info = lists_of(chunks_, "INFO");
  for (const CommonTag& tag : common_tags) take_tag(tag.name, body_of(info, tag.info));
  take_tag("COPYRIGHT", body_of(chunks_, "(c) "));  // libsndfile keeps only ASCII
  for (auto& [id, body] : chunks_) {
    if (lower(id) == "id3 " && tags_.had_stale) body = tags_.whole_id3;
    if (id == "bext") time_stamp_ = number_at(body, bext_time_stamp, 8);
    if (id != "bext" || number_at(body, bext_version, 2) < 2) continue;
    for (std::size_t i = 0; i < 5; ++i) put_number(body, bext_loudness + 2 * i, 2, 0x7FFF);
  }
  std::erase_if(chunks_, [](const Chunk& chunk) { return is_among(chunk.id, not_kept); });
}

void Metadata::take_flac_blocks(const ReadAt& read) {
  bool more = read(0, 4) == "fLaC";
  for (std::uint64_t at = 4, count = 0; more && at < most_header_bytes && count < 4096; ++count) {
    const std::uint64_t header = number_at(read(at, 4), 0, 4, Order::big);
    const auto type = static_cast<int>(header >> 24 & 0x7F);
    if (type == flac_application || type == flac_cue_sheet)
      flac_blocks_.emplace_back(type, read(at + 4, header & 0xFFFFFF));
    more = header >> 31 == 0;
    at += 4 + (header & 0xFFFFFF);
  }
}

/// Unless there is one of that name.
void Metadata::take_tag(std::string_view name, std::string_view text) {
  text = text.substr(0, text.find('\0'));
  if (text.empty()) return;
  // Windows writes a WAV's tags in its own code page.
  const Result<SourcePtr> decoded = decode_source({}, text);
  const bool as_it_is = as_utf8(text) == text || !decoded;
  tags_.text.try_emplace(std::string(name), 1, as_it_is ? as_utf8(text) : (*decoded)->text);
}

void Metadata::fill_gaps_from(const Metadata& other, const std::set<std::string>& extras) {
  const bool is_known = tags_.were_read || kind_;
  for (const std::string& name : extras) {
    if ((!is_known || name == "chapters") && !is_among(name, named_otherwise))
      tags_.others.insert(name);
  }
  tags_.text.insert(other.tags_.text.begin(), other.tags_.text.end());
  if (!mask_) mask_ = other.mask_;
}

std::set<std::string> Metadata::contents() const {
  std::set<std::string> names = tags_.others;
  for (const auto& [name, values] : tags_.text) {
    if (!name.starts_with("ENCOD")) names.insert(name == "DESCRIPTION" ? "comment" : lower(name));
  }
  for (const Chunk& chunk : chunks_) {
    if (!is_among(chunk.id, named_otherwise)) names.insert("the chunk " + quote(chunk.id));
  }
  for (const auto& [has, name] :
       {std::pair{!tags_.pictures.empty(), "pictures"},
        {!markers_.cues.empty(), "cues"},
        {!markers_.loops.empty(), "loops"},
        {time_stamp_ > 0U, "the time stamp"},
        {needs_mask() && mask_ != 0U, "the speaker layout"},
        {!flac_blocks_.empty(), "FLAC's cue sheet or application data"}}) {
    if (has) names.insert(name);
  }
  return names;
}

void Metadata::convert(const AudioFormat& from, const AudioFormat& to) {
  if (from.channels != to.channels) {
    mask_.reset();
    layout_.clear();
    std::erase_if(chunks_, [](const Chunk& chunk) { return chunk.id == "chna"; });
  }
  if (from.rate == to.rate) return;
  const auto scale = [&](std::uint64_t& frame) {
    frame =
        static_cast<std::uint64_t>(std::llround(static_cast<double>(frame) * to.rate / from.rate));
  };
  for (Markers::Cue& cue : markers_.cues) scale(cue.frame);
  for (Markers::Loop& loop : markers_.loops) scale(loop.start), scale(loop.end);
  if (time_stamp_) scale(*time_stamp_);
  std::erase_if(flac_blocks_, [](const auto& block) { return block.first == flac_cue_sheet; });
  std::erase_if(chunks_, [](const Chunk& chunk) {
    return chunk.id == "cue " || chunk.id == "smpl" || chunk.id == "MARK" || chunk.id == "INST" ||
           chunk.body.starts_with("adtl");
  });
  for (Chunk& chunk : chunks_) {
    if (chunk.id == "bext") put_number(chunk.body, bext_time_stamp, 8, time_stamp_.value_or(0));
  }
  for (Chunk& chunk : kind_ == FileKind::aiff ? markers_.for_aiff() : markers_.for_wav(to.rate))
    chunks_.push_back(std::move(chunk));
}

bool Metadata::needs_mask() const { return mask_ && *mask_ != 0x3 && *mask_ != 0x4; }

bool Metadata::has_rare_tags() const {
  return !tags_.pictures.empty() || !tags_.others.empty() ||
         std::ranges::any_of(tags_.text, [](const auto& tag) {
           return tag.second.size() > 1 ||
                  (index_of(common_tags, tag.first) == common_tags.size() &&
                   !tag.first.starts_with("ENCOD"));
         });
}

void Metadata::give_to(SNDFILE* file, const AudioFormat& format) const {
  const bool copied = kind_ == FileKind::wav
                          ? format.is_wav()
                          : kind_ == FileKind::aiff && format.container() == SF_FORMAT_AIFF;
  if (copied || format.container() == SF_FORMAT_MPEG) return;
  for (const auto& [name, values] : tags_.text) {
    const std::size_t index = index_of(
        common_tags, name == "DESCRIPTION" && !tags_.text.contains("COMMENT") ? "COMMENT" : name);
    if (index < common_tags.size())
      sf_set_string(file, common_tags[index].string, values[0].c_str());
  }
}

void Metadata::add_to(std::string& head, const AudioFormat& format) const {
  constexpr std::size_t after_caf_description = 52;
  const std::string layout = needs_mask() ? layout_of(*mask_) : mask_ ? "" : layout_;
  if (format.container() == SF_FORMAT_FLAC) {
    add_to_flac(head, format.channels);
  } else if (format.container() == SF_FORMAT_MPEG) {
    Tags tags = tags_;
    if (!tags.text.contains("COMMENT") && tags.text.contains("DESCRIPTION"))
      tags.text["COMMENT"] = tags.text.extract("DESCRIPTION").mapped();
    head.insert(0, tags.id3());
  } else if (format.container() == SF_FORMAT_CAF) {
    if (!layout.empty())
      head.insert(after_caf_description, "chan" + bytes_of(layout.size(), 8, Order::big) + layout);
  } else {
    std::vector<Chunk> chunks =
        chunks_for(format.is_wav() ? FileKind::wav : FileKind::aiff, format.rate);
    if (!format.is_wav() && !layout.empty()) chunks.push_back({"CHAN", layout});
    insert_chunks(head, chunks);
    if (format.is_wav() && mask_) set_channel_mask(head, *mask_);
  }
}

std::vector<Chunk> Metadata::chunks_for(FileKind kind, int rate) const {
  if (kind == kind_) return chunks_;
  std::vector<Chunk> chunks = kind == FileKind::aiff ? markers_.for_aiff() : markers_.for_wav(rate);
  std::string id3 = std::string(body_of(chunks_, "id3 ")).append(body_of(chunks_, "ID3 "));
  if (id3.empty() && has_rare_tags()) id3 = tags_.id3();
  if (!id3.empty()) chunks.push_back({kind == FileKind::aiff ? "ID3 " : "id3 ", id3});
  if (kind == FileKind::wav && time_stamp_) {
    chunks.push_back({"bext", std::string(bext_size, '\0')});
    put_number(chunks.back().body, bext_time_stamp, 8, *time_stamp_);
  }
  return chunks;
}

/// Replaces all blocks but the first, which describes the audio (RFC 9639).
void Metadata::add_to_flac(std::string& head, std::size_t channels) const {
  constexpr std::size_t first_block_end = 42;
  Tags tags = tags_;
  if (needs_mask() && mask_ != usual_mask(channels))
    tags.text[mask_comment] = {fmt::format("0x{:04X}", *mask_)};
  if (time_stamp_) tags.text[time_comment] = {std::to_string(*time_stamp_)};
  if (tags.text.empty() && tags.pictures.empty() && flac_blocks_.empty()) return;
  auto blocks = tags.flac_blocks();
  blocks.insert(blocks.end(), flac_blocks_.begin(), flac_blocks_.end());
  head.resize(first_block_end);
  put_number(head, 4, 1, 0);
  std::size_t last = 4;
  for (const auto& [type, body] : blocks) {
    if (body.size() > 0xFFFFFF) continue;
    last = head.size();
    head.append(1, static_cast<char>(type))
        .append(bytes_of(body.size(), 3, Order::big))
        .append(body);
  }
  head[last] = static_cast<char>(head[last] | 0x80);
}

}  // namespace tapegraph
