// Part of kmps.hpp: finding noisy patterns, and demultiplexing reads.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPS_FIND_HPP
#define KMPS_FIND_HPP

#include <optional>
#include <vector>

#include "model.hpp"

namespace kmps {

using PatternsOptions = detail::Options<kmps_patterns_options>;
using FinderOptions = detail::Options<kmps_finder_options>;
using DemuxOptions = detail::Options<kmps_demux_options>;
using Site = kmps_site;
using Call = kmps_call;

/// What one pattern is made from.
class Source {
public:
    /// A sequence, with IUPAC codes. `rates` has none for the default, one for all columns, or one for each.
    Source(std::string_view name, std::string_view letters, std::vector<kmps_error_rates> rates = {})
        : name_(name), letters_(letters), rates_(std::move(rates)) {}
    /// Any model that stops.
    Source(std::string_view name, Model model) : name_(name), model_(std::move(model)) {}

    kmps_pattern_source get() const noexcept {
        kmps_pattern_source source{};
        source.name = name_.data(), source.name_length = name_.size();
        if (model_) return source.model = model_->get(), source;
        source.letters = letters_.data(), source.length = letters_.size();
        source.rates = rates_.data(), source.rate_count = rates_.size();
        return source;
    }

private:
    std::string name_, letters_;
    std::vector<kmps_error_rates> rates_;
    std::optional<Model> model_;
};

class Patterns : public detail::Shared<const kmps_patterns> {
public:
    using Shared::Shared;
    static Result<Patterns> compile(const std::vector<Source> &sources, const PatternsOptions &options = {}) {
        std::vector<kmps_pattern_source> views;
        for (const Source &source : sources) views.push_back(source.get());
        kmps_error error;
        size_t size;
        if (kmps_patterns_size(views.data(), views.size(), &options, &size, &error)) return Error(error);
        return wrap<Patterns>(detail::make<const kmps_patterns>(nullptr, size, 0, [&](auto... rest) {
            return kmps_patterns_compile(views.data(), views.size(), &options, rest...);
        }));
    }
    static Result<Patterns> load(const Image &image) { return wrap<Patterns>(image.load(kmps_patterns_load, KMPS_PATTERNS_LOAD_SIZE)); }

    /// The name of a Site's or a Call's `pattern`. It lasts as long as the set.
    Result<std::string_view> name(size_t pattern) const {
        kmps_error error;
        const char *name;
        size_t length;
        if (kmps_patterns_name(get(), pattern, &name, &length, &error)) return Error(error);
        return std::string_view(name, length);
    }
};

/// A batch of reads, which is searched faster than one at a time.
class Reads {
public:
    /// `qualities` is the line of a FASTQ record. All the reads of a batch have one, or none does.
    Result<> add(std::string_view bases, std::string_view qualities = {}) {
        const size_t scores = scores_.size() + qualities.size();
        if (scores != 0 && (qualities.size() != bases.size() || scores_.size() != text_.size()))
            return refuse("either every base of a batch has a quality, or none does");
        for (char quality : qualities)
            if (quality < '!' || quality > '~') return refuse("a quality is not one of FASTQ's characters");
        for (char quality : qualities) scores_.push_back(static_cast<uint8_t>(quality - '!'));
        ends_.push_back(text_.append(bases).size());
        return {};
    }
    size_t size() const noexcept { return ends_.size(); }
    void clear() noexcept { text_.clear(), scores_.clear(), ends_.clear(); }

private:
    friend class Finder;
    friend class Demultiplexer;
    static Error refuse(const char *cause) { return detail::error_of(KMPS_ERROR_INVALID_ARGUMENT, cause); }
    const uint8_t *scores() const noexcept { return scores_.empty() ? nullptr : scores_.data(); }
    std::string text_;
    std::vector<uint8_t> scores_;
    std::vector<size_t> ends_;
};

namespace detail {

/// An immutable handle, with one thread's scratch for it.
template <class Handle> class Worker : public Unique<const Handle> {
public:
    using Unique<const Handle>::Unique;

protected:
    using SizeQuery = kmps_status(const Handle *, size_t *, kmps_error *);
    kmps_status prepare(SizeQuery *least_size, SizeQuery *fast_size, kmps_error &error) {
        size_t least, fast;
        if (scratch_.bytes) return KMPS_OK;
        if (least_size(this->get(), &least, &error) || fast_size(this->get(), &fast, &error)) return error.status;
        return scratch_.allocate(least, fast, error);
    }
    Buffer scratch_;
};

} // namespace detail

/// Finds the sites of a set of patterns.
class Finder : public detail::Worker<kmps_finder> {
public:
    using Worker::Worker;
    static Result<Finder> create(const Patterns &patterns, const FinderOptions &options = {}) {
        return wrap<Finder>(detail::make<const kmps_finder>(patterns.share(), KMPS_FINDER_SIZE, 0, [&](auto... rest) {
            return kmps_finder_init(patterns.get(), &options, rest...);
        }));
    }
    /// A finder for another thread, which shares the patterns.
    Finder clone() const { return Finder(share()); }

    /// Gives each Site to `on_site`, which must not use this finder. A pause ends the search.
    template <class Callback> Result<> find(std::string_view read, Callback &&on_site) {
        return search(read, nullptr, nullptr, 1, on_site);
    }
    template <class Callback> Result<> find(const Reads &reads, Callback &&on_site) {
        return search(reads.text_, reads.scores(), reads.ends_.data(), reads.size(), on_site);
    }

private:
    template <class Callback>
    Result<> search(std::string_view text, const uint8_t *scores, const size_t *ends, size_t count, Callback &on_site) {
        detail::Relay<Site, Callback> relay{on_site};
        kmps_error error;
        if (prepare(kmps_finder_scratch_size, kmps_finder_recommended_size, error) ||
            kmps_finder_find(get(), text.data(), scores, text.size(), ends, count, scratch_.bytes.get(), scratch_.size,
                             relay.call, &relay, &error))
            return Error(error);
        relay.rethrow();
        return {};
    }
};

/// Calls each read's barcode. The patterns are the barcodes with their flanks.
class Demultiplexer : public detail::Worker<kmps_demux> {
public:
    using Worker::Worker;
    static Result<Demultiplexer> create(const Patterns &kit, const DemuxOptions &options = {}) {
        return wrap<Demultiplexer>(detail::make<const kmps_demux>(kit.share(), KMPS_DEMUX_SIZE, 0, [&](auto... rest) {
            return kmps_demux_init(kit.get(), &options, rest...);
        }));
    }
    /// A demultiplexer for another thread, which shares the kit.
    Demultiplexer clone() const { return Demultiplexer(share()); }

    Result<Call> call(std::string_view read) {
        kmps_error error;
        Call found;
        if (fill(read, nullptr, nullptr, 1, &found, error)) return Error(error);
        return found;
    }
    Result<std::vector<Call>> call(const Reads &reads) {
        kmps_error error;
        std::vector<Call> calls(reads.size());
        if (fill(reads.text_, reads.scores(), reads.ends_.data(), calls.size(), calls.data(), error)) return Error(error);
        return calls;
    }

private:
    kmps_status fill(std::string_view text, const uint8_t *scores, const size_t *ends, size_t count, Call *calls, kmps_error &error) {
        if (prepare(kmps_demux_scratch_size, kmps_demux_recommended_size, error)) return error.status;
        return kmps_demux_call(get(), text.data(), scores, text.size(), ends, count, scratch_.bytes.get(), scratch_.size, calls, &error);
    }
};

} // namespace kmps

#endif
