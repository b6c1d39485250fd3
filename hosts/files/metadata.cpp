#include "hosts/files/metadata.hpp"

#include <fmt/format.h>
#include <sndfile.h>

#include <algorithm>
#include <cstdlib>

#include "engine/text/source.hpp"
#include "hosts/files/header_faults.hpp"
#include "hosts/files/mp3.hpp"
#include "hosts/files/speakers.hpp"

namespace tapegraph {
namespace {

// The broadcast chunk, of EBU Tech 3285.
constexpr std::size_t bext_size = 602;
constexpr std::size_t bext_time_stamp = 338;

// Comments as the flac and ffmpeg commands write them.
constexpr std::string_view mask_comment = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK";
constexpr std::string_view time_comment = "TIME_REFERENCE";

/// These describe the old samples, or are room that was left empty.
constexpr std::array<std::string_view, 17> not_kept{"fmt ", "mext", "fact", "ds64", "PEAK", "levl",
                                                    "MD5 ", "ovwf", "LGWV", "JUNK", "junk", "PAD ",
                                                    "FLLR", "COMM", "FVER", "minf", "elm1"};

std::optional<std::uint64_t> number_in(std::string_view text, int base) {
  if (text.empty()) return std::nullopt;
  return std::strtoull(std::string(text).c_str(), nullptr, base);
}

int size_of(const std::vector<int>& map) { return static_cast<int>(map.size() * sizeof(int)); }

}  // namespace

Metadata::Metadata(SNDFILE* file, const AudioFormat& format, const ReadAt& read)
    : speakers_(format.channels), chunks_(ChunkFile::read(read)), blocks_(FlacBlocks::read(read)) {
  for (int tag = SF_STR_FIRST; tag <= SF_STR_LAST; ++tag) {
    const char* text = sf_get_string(file, tag);
    if (text != nullptr && tag != SF_STR_SOFTWARE) take_tag(tag, text);
  }
  // libsndfile reads past the end of its map if an AIFF has the layout first, or if a CAF's layout
  // is for fewer channels.
  const bool caf = format.container() == SF_FORMAT_CAF;
  const std::string layout(caf ? WideHeader(read(0, 1 << 16)).body_of("chan") : "");
  const bool safe =
      caf ? number_at(layout, 3, 1) == format.channels : format.container() != SF_FORMAT_AIFF;
  if (!safe ||
      sf_command(file, SFC_GET_CHANNEL_MAP_INFO, speakers_.data(), size_of(speakers_)) == SF_FALSE)
    speakers_.clear();
  mask_ = blocks_ || format.container() == SF_FORMAT_OGG ? usual_mask(format.channels)
                                                         : mask_of(speakers_);

  if (has_chunks_for(Order::little)) {
    const std::string_view fields = body_of(chunks_->chunks, "fmt ");
    if (number_at(fields, 0, 2) == 0xFFFE) mask_ = number_at(fields, 20, 4);
    if (const std::string_view bext = body_of(chunks_->chunks, "bext"); !bext.empty())
      time_stamp_ = number_at(bext, bext_time_stamp, 8);
    markers_ = Markers::from_wav(chunks_->chunks);
    if (const auto list = lists_of(chunks_->chunks, "INFO"); !body_of(list, "IPRT").empty())
      take_tag(SF_STR_TRACKNUMBER, body_of(list, "IPRT"));
  } else if (chunks_) {
    markers_ = Markers::from_aiff(chunks_->chunks);
    take_layout(body_of(chunks_->chunks, "CHAN"));
    take_tag(SF_STR_COPYRIGHT, body_of(chunks_->chunks, "(c) "));  // libsndfile keeps only ASCII
  } else if (caf) {
    take_layout(layout);
  } else if (blocks_) {
    if (const auto mask = number_in(blocks_->comment(mask_comment), 16)) mask_ = *mask;
    time_stamp_ = number_in(blocks_->comment(time_comment), 10);
    if (!tags_.contains(SF_STR_COMMENT)) take_tag(SF_STR_COMMENT, blocks_->comment("DESCRIPTION"));
    blocks_->remove_comments("REPLAYGAIN_");
  }
  if (chunks_) {
    std::erase_if(chunks_->chunks, [](const Chunk& chunk) {
      return std::find(not_kept.begin(), not_kept.end(), chunk.id) != not_kept.end();
    });
  }
}

void Metadata::take_tag(int tag, std::string_view text) {
  text = text.substr(0, text.find('\0'));
  if (text.empty()) return;
  std::string& kept = tags_[tag] = as_utf8(text);
  if (kept == text) return;
  // Windows writes a WAV's tags in its own code page.
  if (const Result<SourcePtr> decoded = decode_source({}, text)) kept = (*decoded)->text;
}

void Metadata::take_layout(std::string_view layout) {
  if (const auto mask = mask_of_layout(layout)) mask_ = mask;
}

void Metadata::forget_speakers() {
  speakers_.clear();
  mask_.reset();
  if (chunks_)
    std::erase_if(chunks_->chunks,
                  [](const Chunk& chunk) { return chunk.id == "chna" || chunk.id == "CHAN"; });
}

bool Metadata::needs_mask() const { return mask_ && *mask_ != 0x3 && *mask_ != 0x4; }

void Metadata::give_to(SNDFILE* file, const AudioFormat& format) const {
  if (format.container() == SF_FORMAT_MPEG) return;
  const bool aiff = format.container() == SF_FORMAT_AIFF;
  const bool copied = aiff && has_chunks_for(Order::big);
  if (std::vector<int> map = speakers_; !map.empty() && !mask_ && !format.is_wav() && !copied)
    sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map.data(), size_of(map));
  if ((format.is_wav() && has_chunks_for(Order::little)) || copied) return;
  for (const auto& [tag, text] : tags_) sf_set_string(file, tag, text.c_str());
}

void Metadata::add_to(std::string& head, const AudioFormat& format) const {
  if (format.container() == SF_FORMAT_FLAC) return add_to_flac(head, format.channels);
  if (format.container() == SF_FORMAT_MPEG) {
    head.insert(0, id3_of(tags_));
    return;
  }
  if (format.container() == SF_FORMAT_CAF) {
    constexpr std::size_t after_description = 52;
    if (needs_mask())
      head.insert(
          after_description,
          std::string("chan").append(bytes_of(12, 8, Order::big)).append(layout_of(*mask_)));
    return;
  }
  insert_chunks(head, chunks_for(format.is_wav() ? Order::little : Order::big, format.rate));
  if (format.is_wav() && mask_) set_channel_mask(head, *mask_);
}

std::vector<Chunk> Metadata::chunks_for(Order order, int rate) const {
  if (has_chunks_for(order)) return chunks_->chunks;
  std::vector<Chunk> chunks = order == Order::big ? markers_.for_aiff() : markers_.for_wav(rate);
  for (const char* id : {"id3 ", "ID3 "}) {
    const std::string_view id3 = chunks_ ? body_of(chunks_->chunks, id) : "";
    if (!id3.empty()) chunks.push_back({order == Order::big ? "ID3 " : "id3 ", std::string(id3)});
  }
  if (order == Order::big && needs_mask()) chunks.push_back({"CHAN", layout_of(*mask_)});
  if (order == Order::little && time_stamp_) {
    chunks.push_back({"bext", std::string(bext_size, '\0')});
    put_number(chunks.back().body, bext_time_stamp, 8, *time_stamp_);
  }
  return chunks;
}

void Metadata::add_to_flac(std::string& head, std::size_t channels) const {
  const bool own_mask = needs_mask() && mask_ != usual_mask(channels);
  if (!blocks_ && !own_mask && !time_stamp_) return;
  FlacBlocks blocks =
      blocks_ ? *blocks_ : FlacBlocks::read([&](std::uint64_t at, std::size_t size) {
                             return std::string(part_of(head, at, size));
                           }).value_or(FlacBlocks{});
  blocks.remove_comments(mask_comment);
  if (own_mask) blocks.comments.push_back(fmt::format("{}=0x{:04X}", mask_comment, *mask_));
  if (time_stamp_ && !blocks_)
    blocks.comments.push_back(fmt::format("{}={}", time_comment, *time_stamp_));
  blocks.write(head);
}

}  // namespace tapegraph
