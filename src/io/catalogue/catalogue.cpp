#include "io/catalogue/catalogue.hpp"

#include <algorithm>
#include <array>

#include "support/strings.hpp"

namespace uflab {
namespace {

// The OR-Library optima in full; the optima of Fischetti, Ljubić and Sinnl, "Thinning out
// facilities" (2015); and the Körkel-Ghosh records that come with D. Karapetyan's CMCS solver. Some
// of these beat the solution files in UflLib. gs750c-1 and ga750c-1 are proven in docs/proofs.md.
constexpr std::array<KnownInstance, 129> catalogue{{
    {"cap71", 0x17df09693c523815, 932615.75, true},
    {"cap72", 0xff102ed510f5dca5, 977799.4, true},
    {"cap73", 0x87254bdb7fa192f0, 1010641.45, true},
    {"cap74", 0xe1269cd572a80661, 1034976.975, true},
    {"cap101", 0x6d4bfe04028c6be0, 796648.4375, true},
    {"cap102", 0x44a7d1b902317eb0, 854704.2, true},
    {"cap103", 0xab314f2c6c90fd67, 893782.1125, true},
    {"cap104", 0x9afe4c7f48c95cd7, 928941.75, true},
    {"cap131", 0x78299178a8e7fe9d, 793439.5625, true},
    {"cap132", 0xc7920ece5b3f17cb, 851495.325, true},
    {"cap133", 0x1d6001f3a000c64e, 893076.7125, true},
    {"cap134", 0x26a6af37092a6449, 928941.75, true},
    {"capa", 0x5d682f9afe693e01, 17156454.4783, true},
    {"capb", 0x1e00a926b967d0f2, 12979071.58143, true},
    {"capc", 0xfb4c5ff40fbf4bbc, 11505594.32878, true},
    {"2500-10", 0, 3099907, true},
    {"3000-100", 0, 1602154, true},
    {"mo1", 0xbea046ed827346ed, 1305.95141, true},
    {"mo2", 0xffa9b812965b66e5, 1432.35732, true},
    {"mo3", 0, 1516.773, true},
    {"mo4", 0, 1442.23643, true},
    {"mo5", 0, 1408.76638, true},
    {"mp1", 0xfb20421c05028a12, 2686.47946, true},
    {"mp2", 0, 2904.85901, true},
    {"mp3", 0, 2623.70888, true},
    {"mp4", 0, 2938.75002, true},
    {"mp5", 0, 2932.33111, true},
    {"mq1", 0x0ed2a709213b9999, 4091.00946, true},
    {"mq2", 0, 4028.32573, true},
    {"mq3", 0, 4275.43167, true},
    {"mq4", 0, 4235.14701, true},
    {"mq5", 0, 4080.7429, true},
    {"mr1", 0x6b24ccc82c7b6ee8, 2608.148329, true},
    {"mr2", 0, 2654.734663, true},
    {"mr3", 0, 2788.250186, true},
    {"mr4", 0, 2756.038599, true},
    {"mr5", 0, 2505.047753, true},
    {"ms1", 0, 5283.757284, true},
    {"mt1", 0, 10069.802769, true},
    {"ga250a-1", 0xb9fd3ca863eeb2f7, 257957, true},
    {"ga250a-2", 0, 257502, true},
    {"ga250a-3", 0, 257953, true},
    {"ga250a-4", 0, 257987, true},
    {"ga250a-5", 0, 258190, true},
    {"ga250b-1", 0x8cd419f73730a2ee, 276296, true},
    {"ga250b-2", 0, 275141, true},
    {"ga250b-3", 0, 276093, true},
    {"ga250b-4", 0, 276332, true},
    {"ga250b-5", 0, 276404, true},
    {"ga250c-1", 0x0bc03865022eba10, 334135, true},
    {"ga250c-2", 0, 330728, true},
    {"ga250c-3", 0, 333662, true},
    {"ga250c-4", 0, 332423, true},
    {"ga250c-5", 0, 333538, true},
    {"ga500a-1", 0x7988f7d357d01a0c, 511383, false},
    {"ga500a-2", 0, 511255, false},
    {"ga500a-3", 0, 510810, false},
    {"ga500a-4", 0, 511008, false},
    {"ga500a-5", 0, 511226, false},
    {"ga500b-1", 0x51424e65eb750407, 538060, false},
    {"ga500b-2", 0, 537850, false},
    {"ga500b-3", 0, 537921, false},
    {"ga500b-4", 0, 537925, false},
    {"ga500b-5", 0, 537482, false},
    {"ga500c-1", 0x57cea7a4c36c5e69, 621360, true},
    {"ga500c-2", 0, 621464, true},
    {"ga500c-3", 0, 621428, true},
    {"ga500c-4", 0, 621754, true},
    {"ga500c-5", 0, 621313, true},
    {"ga750a-1", 0x71c6186eb7e775a4, 763520, false},
    {"ga750a-2", 0, 763623, false},
    {"ga750a-3", 0, 763684, false},
    {"ga750a-4", 0, 763941, false},
    {"ga750a-5", 0, 763786, false},
    {"ga750b-1", 0x52dbee9a91333eea, 796454, false},
    {"ga750b-2", 0, 795963, false},
    {"ga750b-3", 0, 796130, false},
    {"ga750b-4", 0, 797013, false},
    {"ga750b-5", 0, 796312, false},
    {"ga750c-1", 0xc51a1185b2df30e6, 902026, true},
    {"ga750c-2", 0, 899651, false},
    {"ga750c-3", 0, 900010, false},
    {"ga750c-4", 0, 900044, false},
    {"ga750c-5", 0, 899235, false},
    {"gs250a-1", 0xc0f77f9061efebab, 257964, true},
    {"gs250a-2", 0, 257573, true},
    {"gs250a-3", 0, 257626, true},
    {"gs250a-4", 0, 257961, true},
    {"gs250a-5", 0, 257896, true},
    {"gs250b-1", 0xb11447706dd9e070, 276761, true},
    {"gs250b-2", 0, 275675, true},
    {"gs250b-3", 0, 275710, true},
    {"gs250b-4", 0, 276114, true},
    {"gs250b-5", 0, 275916, true},
    {"gs250c-1", 0xed215aa667dcc888, 332935, true},
    {"gs250c-2", 0, 334630, true},
    {"gs250c-3", 0, 333000, true},
    {"gs250c-4", 0, 333158, true},
    {"gs250c-5", 0, 334635, true},
    {"gs500a-1", 0x3f3e401d9557a76f, 511187, false},
    {"gs500a-2", 0, 511179, false},
    {"gs500a-3", 0, 511106, false},
    {"gs500a-4", 0, 511137, false},
    {"gs500a-5", 0, 511293, false},
    {"gs500b-1", 0x4502033932aa0c9d, 537931, false},
    {"gs500b-2", 0, 537763, false},
    {"gs500b-3", 0, 537854, false},
    {"gs500b-4", 0, 537742, false},
    {"gs500b-5", 0, 538270, false},
    {"gs500c-1", 0x4632353b897d5d17, 620041, true},
    {"gs500c-2", 0, 620434, true},
    {"gs500c-3", 0, 621204, true},
    {"gs500c-4", 0, 620437, true},
    {"gs500c-5", 0, 623180, true},
    {"gs750a-1", 0x4a644a9c30882409, 763671, false},
    {"gs750a-2", 0, 763548, false},
    {"gs750a-3", 0, 763702, false},
    {"gs750a-4", 0, 763887, false},
    {"gs750a-5", 0, 763614, false},
    {"gs750b-1", 0x58232445236b94d8, 797026, false},
    {"gs750b-2", 0, 796170, false},
    {"gs750b-3", 0, 796589, false},
    {"gs750b-4", 0, 796709, false},
    {"gs750b-5", 0, 796365, false},
    {"gs750c-1", 0x0d0ed63912bfc746, 900363, true},
    {"gs750c-2", 0, 897886, false},
    {"gs750c-3", 0, 901089, false},
    {"gs750c-4", 0, 901239, false},
    {"gs750c-5", 0, 900216, false},
}};

}  // namespace

std::span<const KnownInstance> known_instances() { return catalogue; }

const KnownInstance* find_known_instance(std::string_view name) {
  const auto* found = std::ranges::find(catalogue, lower(name), &KnownInstance::name);
  return found == catalogue.end() ? nullptr : found;
}

const Suite& suite_of(const KnownInstance& known) {
  if (known.name.starts_with("cap")) return *find_suite("orlib");
  if (known.name.starts_with('g')) return *find_suite("koerkel-ghosh");
  return *find_suite(known.name.starts_with('m') ? "m" : "kmedian");
}

}  // namespace uflab
