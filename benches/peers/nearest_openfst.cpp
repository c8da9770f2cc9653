// Nearest strings with OpenFst: compose the model with an acceptor of the neighbourhood, and take
// the shortest path. That is exact for deterministic models only.
//
// Usage: nearest_openfst FILE. The file holds, between blanks: states, symbols, start, arcs; each
// arc (from, symbol, to, weight); each state's final weight; edits, 1 for Levenshtein or 0, and the
// number of strings; each string (length, symbols). For each string it prints the log probability
// and the microseconds of the quickest way. Reading and sorting the model is not timed.

#include <fst/arcsort.h>
#include <fst/compose.h>
#include <fst/shortest-path.h>
#include <fst/vector-fst.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <vector>

using fst::StdArc;
using fst::StdVectorFst;
using fst::TropicalWeight;
using State = StdArc::StateId;

struct Query {
    std::vector<int> text;
    int symbols, edits, indels;
};

// A state for each position and number of edits. Arcs are in label order; label 0 is epsilon.
static StdVectorFst neighborhood(const Query &query) {
    const int length = static_cast<int>(query.text.size()), levels = query.edits + 1;
    const TropicalWeight free = TropicalWeight::One();
    StdVectorFst acceptor;
    acceptor.AddStates((length + 1) * levels);
    acceptor.SetStart(0);
    for (State state = 0; state < (length + 1) * levels; state++) {
        const int position = state / levels;
        const bool may_edit = state % levels < query.edits, at_end = position == length;
        acceptor.ReserveArcs(state, may_edit ? (1 + query.indels) * query.symbols + 1 : 1);
        if (at_end) acceptor.SetFinal(state, free);
        if (query.indels && may_edit && !at_end) {
            acceptor.AddArc(state, StdArc(0, 0, free, state + levels + 1));
        }
        for (int label = 1; label <= query.symbols; label++) {
            if (!at_end && label == query.text[position] + 1) {
                acceptor.AddArc(state, StdArc(label, label, free, state + levels));
            } else if (may_edit) {
                if (!at_end) acceptor.AddArc(state, StdArc(label, label, free, state + levels + 1));
                if (query.indels) acceptor.AddArc(state, StdArc(label, label, free, state + 1));
            }
        }
    }
    return acceptor;
}

template <class Queue>
static StdVectorFst shortest(const fst::Fst<StdArc> &product, Queue &queue,
                             std::vector<TropicalWeight> &distance, bool stop_at_first) {
    using Filter = fst::AnyArcFilter<StdArc>;
    const fst::ShortestPathOptions<StdArc, Queue, Filter> options(
        &queue, Filter(), 1, false, false, fst::kShortestDelta, stop_at_first);
    StdVectorFst path;
    fst::ShortestPath(product, &path, &distance, options);
    return path;
}

// Way 0 builds the whole product. Ways 1 and 2 build it as they go: by Dijkstra's algorithm, which
// stops at the first path, and breadth first, which is the order of positions.
static double solve(const StdVectorFst &model, const Query &query, int way) {
    const StdVectorFst acceptor = neighborhood(query);
    std::vector<TropicalWeight> distance;
    StdVectorFst path;
    if (way == 0) {
        StdVectorFst product;
        fst::Compose(acceptor, model, &product, fst::ComposeOptions(false));
        fst::ShortestPath(product, &path);
    } else {
        const fst::ComposeFst<StdArc> product(acceptor, model, fst::CacheOptions(true, 0));
        fst::NaturalShortestFirstQueue<State, TropicalWeight> best_first(distance);
        fst::FifoQueue<State> breadth_first;
        path = way == 1 ? shortest(product, best_first, distance, true)
                        : shortest(product, breadth_first, distance, false);
    }
    double cost = 0;
    State state = path.Start();
    if (state == fst::kNoStateId) return -INFINITY;
    while (path.NumArcs(state) > 0) {
        const StdArc arc = fst::ArcIterator<StdVectorFst>(path, state).Value();
        cost += arc.weight.Value();
        state = arc.nextstate;
    }
    return -(cost + path.Final(state).Value());
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    std::ifstream file(argv[1]);
    Query query{};
    int states = 0, start = 0, count = 0;
    double weight = 0;
    file >> states >> query.symbols >> start >> count;
    StdVectorFst model;
    model.AddStates(states);
    model.SetStart(start);
    for (int from, symbol, to; count-- > 0 && file >> from >> symbol >> to >> weight;) {
        model.AddArc(from, StdArc(symbol + 1, symbol + 1, -std::log(weight), to));
    }
    for (State state = 0; state < states && file >> weight; state++) {
        model.SetFinal(state, -std::log(weight));
    }
    fst::ArcSort(&model, fst::ILabelCompare<StdArc>());

    file >> query.edits >> query.indels >> count;
    for (size_t length; count-- > 0 && file >> length;) {
        query.text.resize(length);
        for (int &symbol : query.text) file >> symbol;
        double logp = 0, quickest = INFINITY;
        for (int run = 0; run < 9; run++) {
            const auto began = std::chrono::steady_clock::now();
            logp = solve(model, query, run % 3);
            const std::chrono::duration<double, std::micro> time =
                std::chrono::steady_clock::now() - began;
            quickest = std::min(quickest, time.count());
        }
        std::printf("%.9f %.3f\n", logp, quickest);
    }
    return file ? 0 : 1;
}
