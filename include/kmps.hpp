// kmps for C++17: owning types over kmps.h, which documents each call's cost and limits.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// Errors   Whatever can fail returns a Result. Test it and read error(), or call value(), which
//          throws the Error; without exceptions it prints the cause and aborts.
// Memory   Each object keeps alive what it was made from. get() gives its C handle.
// Threads  A type that can be copied is immutable: its copies share memory, and any number of threads
//          may use them. A type that can only be moved is for one thread at a time.
// Strings  Each byte is one symbol; see Model::encode for tokens and non-ASCII characters.
#ifndef KMPS_HPP
#define KMPS_HPP

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "kmps.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define KMPS_DETAIL_EXCEPTIONS
#endif

namespace kmps {

/// Why a call failed. A heap that runs out gives KMPS_ERROR_BUFFER_TOO_SMALL.
class Error : public std::exception {
public:
    Error(const kmps_error &error) : error_(error) {
        if (error.line == 0) return;
        std::snprintf(placed_, sizeof placed_, "line %lu: %s", static_cast<unsigned long>(error.line), error.cause);
    }
    kmps_status status() const noexcept { return error_.status; }
    /// The line, word, state and number at fault.
    const kmps_error &details() const noexcept { return error_; }
    const char *what() const noexcept override { return error_.line ? placed_ : error_.cause; }

private:
    kmps_error error_;
    char placed_[160] = {};
};

/// A value or an Error, as in std::expected. Result<> has no value.
template <class T = std::monostate> class [[nodiscard]] Result {
public:
    Result(T value = {}) : content_(std::move(value)) {}
    Result(const Error &error) : content_(error) {}
    explicit operator bool() const noexcept { return content_.index() == 0; }
    /// Only when there is no value.
    const Error &error() const { return std::get<Error>(content_); }
    T &value() & { return check(), std::get<T>(content_); }
    const T &value() const & { return check(), std::get<T>(content_); }
    T value() && { return std::move(value()); }
    T &operator*() & { return value(); }
    const T &operator*() const & { return value(); }
    T operator*() && { return std::move(value()); }
    T *operator->() { return &value(); }
    const T *operator->() const { return &value(); }

private:
    void check() const {
        if (*this) return;
#ifdef KMPS_DETAIL_EXCEPTIONS
        throw error();
#else
        std::fprintf(stderr, "kmps: %s\n", error().what());
        std::abort();
#endif
    }
    std::variant<T, Error> content_;
};

/// What a callback may return. One that returns nothing always proceeds.
enum class Flow { proceed, pause };

namespace detail {

struct Free {
    void operator()(void *bytes) const noexcept { std::free(bytes); }
};

struct Buffer {
    std::unique_ptr<void, Free> bytes;
    size_t size = 0;

    /// Takes `wanted` bytes, or fewer if the heap is short, but no fewer than `least`.
    /// Returns a status, as the calls of kmps.h do.
    kmps_status allocate(size_t least, size_t wanted, kmps_error &error) {
        bytes.reset();
        for (size = std::max({least, wanted, size_t{1}});; size = std::max(least, size / 4)) {
            bytes.reset(std::malloc(size));
            if (bytes) return KMPS_OK;
            if (size <= least) break;
        }
        size = 0;
        error = {};
        error.cause = "out of memory";
        error.needed = least;
        error.state = KMPS_NO_STATE;
        return error.status = KMPS_ERROR_BUFFER_TOO_SMALL;
    }
};

/// Memory that an immutable handle lives in, and what that handle was made from.
struct Owner {
    Buffer buffer;
    std::shared_ptr<const void> source;
};

/// Runs `init(memory, size, &handle, &error)` in new memory, and in more while it asks for more.
template <class Handle, class Init>
Result<std::shared_ptr<Handle>> make(std::shared_ptr<const void> source, size_t least, size_t wanted, Init init) {
    auto owner = std::make_shared<Owner>(Owner{{}, std::move(source)});
    Buffer &buffer = owner->buffer;
    Handle *handle = nullptr;
    kmps_error error;
    for (;;) {
        if (buffer.allocate(least, wanted, error)) return Error(error);
        if (!init(buffer.bytes.get(), buffer.size, &handle, &error)) return std::shared_ptr<Handle>(owner, handle);
        if (error.status != KMPS_ERROR_BUFFER_TOO_SMALL || error.needed <= buffer.size) return Error(error);
        // A size that always suffices can be far above the need, so each try at most triples.
        least = wanted = buffer.size < error.needed / 3 ? 3 * buffer.size : error.needed;
    }
}

/// A C handle, with a share in its memory.
template <class Handle> class Shared {
public:
    explicit Shared(std::shared_ptr<Handle> handle) : handle_(std::move(handle)) {}
    Handle *get() const noexcept { return handle_.get(); }
    const std::shared_ptr<Handle> &share() const noexcept { return handle_; }

protected:
    template <class T> static Result<T> wrap(Result<std::shared_ptr<Handle>> made) {
        if (!made) return made.error();
        return T(std::move(*made));
    }

private:
    std::shared_ptr<Handle> handle_;
};

template <class Handle> class Unique : public Shared<Handle> {
public:
    using Shared<Handle>::Shared;
    Unique(Unique &&) = default;
    Unique &operator=(Unique &&) = default;
};

/// Carries a lambda through a C callback. An exception pauses the call, and is thrown after it.
template <class Found, class Callback> struct Relay {
    Callback &callback;
    std::exception_ptr thrown = nullptr;

    static int32_t call(void *context, const Found *found) noexcept {
        auto &relay = *static_cast<Relay *>(context);
#ifdef KMPS_DETAIL_EXCEPTIONS
        try {
            return relay.pauses(*found);
        } catch (...) {
            relay.thrown = std::current_exception();
            return 1;
        }
#else
        return relay.pauses(*found);
#endif
    }
    bool pauses(const Found &found) {
        if constexpr (std::is_void_v<decltype(callback(found))>) return callback(found), false;
        else return callback(found) == Flow::pause;
    }
    void rethrow() const {
#ifdef KMPS_DETAIL_EXCEPTIONS
        if (thrown) std::rethrow_exception(thrown);
#endif
    }
};

/// The memory offered to work that is faster with more. Pages that are not touched cost nothing.
/// A 32-bit part may have no virtual memory, and is offered little.
inline constexpr size_t ROOMY = sizeof(void *) > 4 ? size_t{64} << 20 : size_t{16} << 10;

} // namespace detail

/// The bytes of an image from `kmps compile`.
class Image {
public:
    /// Uses them in place, as in flash. They must be aligned to 8, and outlive all that is loaded.
    static Image borrow(const void *bytes, size_t size) { return Image({std::shared_ptr<void>(), bytes}, size); }
    static Result<Image> copy(std::string_view bytes) {
        detail::Buffer buffer;
        kmps_error error;
        if (buffer.allocate(bytes.size(), 0, error)) return Error(error);
        bytes.copy(static_cast<char *>(buffer.bytes.get()), bytes.size());
        return Image(std::move(buffer.bytes), bytes.size());
    }

    /// Calls one of the `_load` functions of kmps.h.
    template <class Handle>
    Result<std::shared_ptr<Handle>> load(kmps_status (*function)(const void *, size_t, void *, size_t, Handle **, kmps_error *), size_t memory) const {
        return detail::make<Handle>(bytes_, memory, 0, [&](auto... rest) { return function(bytes_.get(), size_, rest...); });
    }

private:
    Image(std::shared_ptr<const void> bytes, size_t size) : bytes_(std::move(bytes)), size_(size) {}
    std::shared_ptr<const void> bytes_;
    size_t size_;
};

class Model : public detail::Shared<const kmps_model> {
public:
    using Shared::Shared;
    /// From `.pfa` text, which may go afterwards.
    static Result<Model> parse(std::string_view text) {
        // Eight bytes for each of the text's holds most models, and the rest ask for more.
        return wrap<Model>(detail::make<const kmps_model>(nullptr, 4096, 8 * text.size(), [&](auto... rest) {
            return kmps_model_parse(text.data(), text.size(), nullptr, rest...);
        }));
    }
    static Result<Model> load(const Image &image) { return wrap<Model>(image.load(kmps_model_load, KMPS_MODEL_LOAD_SIZE)); }

    /// The log probability of `text`. For many strings a Scorer is faster.
    Result<double> score(std::string_view text) const {
        detail::Buffer scratch;
        kmps_error error;
        size_t size;
        double logp;
        if (kmps_scorer_size(get(), &size, &error) || scratch.allocate(size, 0, error) ||
            kmps_score_string(get(), text.data(), text.size(), scratch.bytes.get(), size, &logp, &error))
            return Error(error);
        return logp;
    }

    /// Turns tokens or non-ASCII characters into the one byte a symbol that other calls take.
    Result<std::string> encode(std::string_view text) const { return recode(kmps_model_encode, text); }
    Result<std::string> decode(std::string_view codes) const { return recode(kmps_model_decode, codes); }

private:
    Result<std::string> recode(decltype(kmps_model_encode) *function, std::string_view from) const {
        std::string to(from.size(), '\0');
        kmps_error error;
        size_t length;
        while (function(get(), from.data(), from.size(), to.data(), to.size(), &length, &error)) {
            if (error.status != KMPS_ERROR_BUFFER_TOO_SMALL || error.needed <= to.size()) return Error(error);
            to.resize(error.needed);
        }
        to.resize(length);
        return to;
    }
};

/// Scores one string after another, with no allocation.
class Scorer : public detail::Unique<kmps_scorer> {
public:
    using Unique::Unique;
    static Result<Scorer> create(const Model &model) {
        kmps_error error;
        size_t least, fast;
        if (kmps_scorer_size(model.get(), &least, &error) || kmps_scorer_fast_size(model.get(), &fast, &error))
            return Error(error);
        return wrap<Scorer>(detail::make<kmps_scorer>(model.share(), least, fast, [&](auto... rest) {
            return kmps_scorer_init(model.get(), rest...);
        }));
    }
    Result<double> score(std::string_view text) {
        kmps_error error;
        double logp;
        if (kmps_scorer_reset(get(), &error) || kmps_scorer_feed(get(), text.data(), text.size(), &error) ||
            kmps_scorer_result(get(), &logp, nullptr, 0, &error))
            return Error(error);
        return logp;
    }
};

using Match = kmps_match;

/// The fields of kmps_scan_options, each at its default.
struct ScanOptions : kmps_scan_options {
    ScanOptions() : kmps_scan_options{} { struct_size = sizeof(kmps_scan_options); }
    /// For the table. Less is slower, and finds the same matches.
    size_t memory = detail::ROOMY;
};

/// A scan for the substrings whose probability reaches a threshold.
class Pattern : public detail::Shared<const kmps_pattern> {
public:
    using Shared::Shared;
    static Result<Pattern> compile(const Model &model, double threshold, const ScanOptions &options = {}) {
        kmps_error error;
        size_t least;
        if (kmps_pattern_size(model.get(), &options, &least, &error)) return Error(error);
        return wrap<Pattern>(detail::make<const kmps_pattern>(model.share(), least, options.memory, [&](auto... rest) {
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
        size_t size;
        if (kmps_stream_size(pattern.get(), &size, &error)) return Error(error);
        return wrap<Stream>(detail::make<kmps_stream>(pattern.share(), size, 0, [&](auto... rest) {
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

/// The fields of kmps_nearest_options, each at its default.
struct NearestOptions : kmps_nearest_options {
    NearestOptions(size_t most_edits = 0, uint32_t edit_metric = KMPS_METRIC_HAMMING) : kmps_nearest_options{} {
        struct_size = sizeof(kmps_nearest_options);
        edits = most_edits;
        metric = edit_metric;
    }
    /// For the search. Less is slower, and never changes an exact answer.
    size_t memory = detail::ROOMY;
};

struct Neighbor {
    std::string string;
    double logp;
    size_t distance;
};

struct Nearest {
    /// Best first; empty if no string qualifies.
    std::vector<Neighbor> neighbors;
    kmps_proof proof;
};

/// Finds the most probable strings within some edits of a text, and keeps its scratch for the next.
class Searcher : public detail::Unique<const kmps_searcher> {
public:
    static Result<Searcher> create(const Model &model) {
        kmps_error error;
        size_t size;
        if (kmps_searcher_size(model.get(), &size, &error)) return Error(error);
        auto made = detail::make<const kmps_searcher>(model.share(), size, 0, [&](auto... rest) {
            return kmps_searcher_init(model.get(), rest...);
        });
        if (!made) return made.error();
        return Searcher(std::move(*made), model.get());
    }
    /// A searcher for another thread, which shares the prepared model.
    Searcher clone() const { return Searcher(share(), model_); }

    Result<Nearest> nearest(std::string_view text, const NearestOptions &options) {
        kmps_error error;
        size_t least, count;
        if (kmps_nearest_size(model_, text.size(), &options, &least, &error)) return Error(error);
        if (scratch_.size < least || offered_ != options.memory) {
            if (scratch_.allocate(least, options.memory, error)) return Error(error);
            offered_ = options.memory;
        }
        std::vector<kmps_neighbor> found(std::max(options.top, size_t{1}));
        Nearest result;
        if (kmps_searcher_find(get(), text.data(), text.size(), &options, scratch_.bytes.get(), scratch_.size,
                               found.data(), found.size(), &count, &result.proof, &error))
            return Error(error);
        found.resize(count);
        for (const auto &one : found) result.neighbors.push_back({{one.string, one.length}, one.logp, one.distance});
        return result;
    }

private:
    Searcher(std::shared_ptr<const kmps_searcher> handle, const kmps_model *model) : Unique(std::move(handle)), model_(model) {}
    const kmps_model *model_;
    detail::Buffer scratch_;
    size_t offered_ = 0;
};

} // namespace kmps

#undef KMPS_DETAIL_EXCEPTIONS
#endif
