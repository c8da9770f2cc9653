// find_edlib READS EDITS WINDOW PATTERN...: looks for each pattern in the start of each line of READS.
// Prints the seconds of the best of three rounds, and the number of reads that have a pattern.
#include <edlib.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <string>
#include <vector>

int main(int argc, char **argv) {
    if (argc < 5) return 2;
    std::ifstream file(argv[1]);
    std::vector<std::string> reads;
    for (std::string line; std::getline(file, line);) reads.push_back(line.substr(0, std::stoull(argv[3])));
    // Only the distance and the ends: the least that edlib can be asked for.
    EdlibAlignConfig config = edlibNewAlignConfig(std::stoi(argv[2]), EDLIB_MODE_HW, EDLIB_TASK_DISTANCE, nullptr, 0);

    double best = 1e9;
    int found = 0;
    for (int round = 0; round < 3; round++) {
        auto began = std::chrono::steady_clock::now();
        found = 0;
        for (const std::string &read : reads) {
            bool has_one = false;
            for (int pattern = 4; pattern < argc; pattern++) {
                EdlibAlignResult result =
                    edlibAlign(argv[pattern], (int)std::strlen(argv[pattern]), read.data(), (int)read.size(), config);
                has_one |= result.editDistance >= 0;
                edlibFreeAlignResult(result);
            }
            found += has_one;
        }
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
    }
    std::printf("%f %d\n", best, found);
}
