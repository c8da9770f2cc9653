// Part of kmps.hpp: the most probable strings near a text.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef KMPS_NEAREST_HPP
#define KMPS_NEAREST_HPP

#include <vector>

#include "model.hpp"

namespace kmps {

struct NearestOptions : detail::Options<kmps_nearest_options> {
    NearestOptions(size_t most_edits = 0, uint32_t edit_metric = KMPS_METRIC_HAMMING) {
        edits = most_edits;
        metric = edit_metric;
    }
    /// The most scratch to take for the sake of speed. Less never changes an exact answer.
    size_t memory = SIZE_MAX;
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
        size_t least, fast, count;
        if (kmps_nearest_size(model_, text.size(), &options, &least, &error) ||
            kmps_nearest_recommended_size(model_, text.size(), &options, &fast, &error))
            return Error(error);
        fast = std::min(fast, options.memory);
        if (scratch_.size < least || asked_ < fast) {
            if (scratch_.allocate(least, fast, error)) return Error(error);
            asked_ = fast;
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
    /// What the heap was last asked for. It may have given less, and is not asked for that again.
    size_t asked_ = 0;
};

} // namespace kmps

#endif
