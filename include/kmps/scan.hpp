// Part of kmps.hpp: scanning for probable substrings.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPS_SCAN_HPP
#define KMPS_SCAN_HPP

#include "model.hpp"

namespace kmps {

using Match = kmps_match;

/// `table_bytes` and `expected_symbols` bound the memory that a pattern takes.
using ScanOptions = detail::Options<kmps_scan_options>;

/// A scan for the substrings whose probability reaches a threshold.
class Pattern : public detail::Shared<const kmps_pattern> {
public:
    using Shared::Shared;
    static Result<Pattern> compile(const Model &model, double threshold, const ScanOptions &options = {}) {
        kmps_error error;
        size_t least, fast;
        if (kmps_pattern_size(model.get(), &options, &least, &error) ||
            kmps_pattern_recommended_size(model.get(), threshold, &options, &fast, &error))
            return Error(error);
        return wrap<Pattern>(detail::make<const kmps_pattern>(model.share(), least, fast, [&](auto... rest) {
            return kmps_pattern_compile(model.get(), threshold, &options, rest...);
        }));
    }
    static Result<Pattern> load(const Image &image) { return wrap<Pattern>(image.load(kmps_pattern_load, KMPS_PATTERN_LOAD_SIZE)); }

    /// Gives each Match in a whole text to `on_match`, until that pauses. Returns the bytes consumed.
    template <class Callback> Result<size_t> scan(std::string_view text, Callback &&on_match) const;
};

/// Scans a text that comes in chunks.
class Stream : public detail::Unique<kmps_stream> {
public:
    using Unique::Unique;
    static Result<Stream> create(const Pattern &pattern) {
        kmps_error error;
        size_t least, fast;
        if (kmps_stream_size(pattern.get(), &least, &error) || kmps_stream_recommended_size(pattern.get(), &fast, &error))
            return Error(error);
        return wrap<Stream>(detail::make<kmps_stream>(pattern.share(), least, fast, [&](auto... rest) {
            return kmps_stream_init(pattern.get(), rest...);
        }));
    }
    /// Returns the bytes consumed. After a pause, feed the rest, and no match is lost or repeated.
    template <class Callback> Result<size_t> feed(std::string_view chunk, Callback &&on_match) {
        detail::Relay<Match, Callback> relay{on_match};
        kmps_error error;
        size_t consumed;
        if (kmps_stream_feed(get(), chunk.data(), chunk.size(), relay.call, &relay, &consumed, &error))
            return Error(error);
        return relay.rethrow(), consumed;
    }
    /// Goes back to position 0, for a new text.
    Result<> reset() {
        kmps_error error;
        if (kmps_stream_reset(get(), &error)) return Error(error);
        return {};
    }
};

template <class Callback> Result<size_t> Pattern::scan(std::string_view text, Callback &&on_match) const {
    auto stream = Stream::create(*this);
    if (!stream) return stream.error();
    return stream->feed(text, on_match);
}

} // namespace kmps

#endif
