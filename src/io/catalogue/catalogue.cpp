#include "io/catalogue/catalogue.hpp"

#include <algorithm>
#include <array>

#include "support/strings.hpp"

namespace uflab {
namespace {

// The OR-Library optima in full; the optima of Fischetti, Ljubić and Sinnl, "Thinning out
// facilities" (2015); and the Körkel-Ghosh records that come with D. Karapetyan's CMCS solver. Some
// of these beat the solution files in UflLib. The ten of class 750c are proven in docs/proofs.md.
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
    {"mo3", 0xbadd9904bae78338, 1516.773, true},
    {"mo4", 0x9c6145a6f8a0793b, 1442.23643, true},
    {"mo5", 0x3861bff236517278, 1408.76638, true},
    {"mp1", 0xfb20421c05028a12, 2686.47946, true},
    {"mp2", 0x9e1be2b77d892aee, 2904.85901, true},
    {"mp3", 0x4ce6983e3030b409, 2623.70888, true},
    {"mp4", 0x41f7682a0acff912, 2938.75002, true},
    {"mp5", 0x3e1222d38f4147e0, 2932.33111, true},
    {"mq1", 0x0ed2a709213b9999, 4091.00946, true},
    {"mq2", 0x5939157a9cbbaedd, 4028.32573, true},
    {"mq3", 0xd6bc44d8b2e30d1c, 4275.43167, true},
    {"mq4", 0xa0cf83c8723f06b0, 4235.14701, true},
    {"mq5", 0x3daa9bfd933cf952, 4080.7429, true},
    {"mr1", 0x6b24ccc82c7b6ee8, 2608.148329, true},
    {"mr2", 0x5f47c9255277e594, 2654.734663, true},
    {"mr3", 0xc8ad6eda1ef4fb30, 2788.250186, true},
    {"mr4", 0xfc6aad3c6b8fe31f, 2756.038599, true},
    {"mr5", 0x982d5e436011f05a, 2505.047753, true},
    {"ms1", 0, 5283.757284, true},
    {"mt1", 0, 10069.802769, true},
    {"ga250a-1", 0xb9fd3ca863eeb2f7, 257957, true},
    {"ga250a-2", 0xe27cbe67319a2cba, 257502, true},
    {"ga250a-3", 0x820fb70457b4fd9d, 257953, true},
    {"ga250a-4", 0xc20d5aa566501519, 257987, true},
    {"ga250a-5", 0x217cb8c12a33de4b, 258190, true},
    {"ga250b-1", 0x8cd419f73730a2ee, 276296, true},
    {"ga250b-2", 0x18890ace1050c8a0, 275141, true},
    {"ga250b-3", 0x7e27be4d12faf254, 276093, true},
    {"ga250b-4", 0x0c0679365df9b2f7, 276332, true},
    {"ga250b-5", 0x3066e730038a7c1a, 276404, true},
    {"ga250c-1", 0x0bc03865022eba10, 334135, true},
    {"ga250c-2", 0x7da37d20c2a9498a, 330728, true},
    {"ga250c-3", 0xa342bcbb6efc1c98, 333662, true},
    {"ga250c-4", 0x4b093a4c17a2ca31, 332423, true},
    {"ga250c-5", 0xf10e7aa0cb871dfd, 333538, true},
    {"ga500a-1", 0x7988f7d357d01a0c, 511383, false},
    {"ga500a-2", 0xd0acc17029a9bd2d, 511255, false},
    {"ga500a-3", 0x8b3f489ce188de1e, 510810, false},
    {"ga500a-4", 0xac198597671a03d0, 511008, false},
    {"ga500a-5", 0xf960691493ceccb0, 511226, false},
    {"ga500b-1", 0x51424e65eb750407, 538060, false},
    {"ga500b-2", 0x4e04a9f430f24a63, 537850, false},
    {"ga500b-3", 0x5423d31663ca5b64, 537921, false},
    {"ga500b-4", 0x3bd273c3338f8a06, 537925, false},
    {"ga500b-5", 0x73d2cf236454e75d, 537482, false},
    {"ga500c-1", 0x57cea7a4c36c5e69, 621360, true},
    {"ga500c-2", 0x266fcbc9282c33ad, 621464, true},
    {"ga500c-3", 0xfc9732a3beed21a5, 621428, true},
    {"ga500c-4", 0xe080bf58b726d9ae, 621754, true},
    {"ga500c-5", 0x7d018e464dc3bfc5, 621313, true},
    {"ga750a-1", 0x71c6186eb7e775a4, 763520, false},
    {"ga750a-2", 0xc39955fe5811408e, 763623, false},
    {"ga750a-3", 0x785716316481e819, 763684, false},
    {"ga750a-4", 0x93be09a0f44dafa1, 763941, false},
    {"ga750a-5", 0x46b9db072d8cae5d, 763786, false},
    {"ga750b-1", 0x52dbee9a91333eea, 796454, false},
    {"ga750b-2", 0xaaa1466a22fc59b7, 795963, false},
    {"ga750b-3", 0x9cc0a9e9d122e6e1, 796130, false},
    {"ga750b-4", 0x0a820103725bf2aa, 797013, false},
    {"ga750b-5", 0x52d41e0640222697, 796312, false},
    {"ga750c-1", 0xc51a1185b2df30e6, 902026, true},
    {"ga750c-2", 0xd30171fab77e3ecd, 899651, true},
    {"ga750c-3", 0xd9f5e2ae2e310b23, 900010, true},
    {"ga750c-4", 0x4b8e4b5889241ba4, 900044, true},
    {"ga750c-5", 0x1c713c45a4e201df, 899235, true},
    {"gs250a-1", 0xc0f77f9061efebab, 257964, true},
    {"gs250a-2", 0xab9c6b9b4854183a, 257573, true},
    {"gs250a-3", 0x3f9806454e903ef3, 257626, true},
    {"gs250a-4", 0x01387a85da706fd2, 257961, true},
    {"gs250a-5", 0xc7c464f37e1742ad, 257896, true},
    {"gs250b-1", 0xb11447706dd9e070, 276761, true},
    {"gs250b-2", 0x7b42c6a567064803, 275675, true},
    {"gs250b-3", 0x8a644e6c195b1100, 275710, true},
    {"gs250b-4", 0xaa45137ca9cfd729, 276114, true},
    {"gs250b-5", 0xf94d7d542584105a, 275916, true},
    {"gs250c-1", 0xed215aa667dcc888, 332935, true},
    {"gs250c-2", 0x4ec3bf393d43faae, 334630, true},
    {"gs250c-3", 0xe63e72e6c4bded9b, 333000, true},
    {"gs250c-4", 0xbd1c93f2c8af8dbe, 333158, true},
    {"gs250c-5", 0x520325e2a4291d99, 334635, true},
    {"gs500a-1", 0x3f3e401d9557a76f, 511187, false},
    {"gs500a-2", 0x1f565557e9c35510, 511179, false},
    {"gs500a-3", 0xa86162e14c996e87, 511106, false},
    {"gs500a-4", 0x5c8ce6ba584d1ff1, 511137, false},
    {"gs500a-5", 0xd2e0d88e9d5fcbb2, 511293, false},
    {"gs500b-1", 0x4502033932aa0c9d, 537931, false},
    {"gs500b-2", 0x2c17e4ac46236570, 537763, false},
    {"gs500b-3", 0xbce55f39ec261dc5, 537854, false},
    {"gs500b-4", 0xce094f918d663349, 537742, false},
    {"gs500b-5", 0x032041fb6f096d98, 538270, false},
    {"gs500c-1", 0x4632353b897d5d17, 620041, true},
    {"gs500c-2", 0x1e6d249003e272c7, 620434, true},
    {"gs500c-3", 0x6edbcd6f48a798aa, 621204, true},
    {"gs500c-4", 0x0e4f35c6db641636, 620437, true},
    {"gs500c-5", 0x77fbef77d53385b8, 623180, true},
    {"gs750a-1", 0x4a644a9c30882409, 763671, false},
    {"gs750a-2", 0x33cd94dcb275aab3, 763548, false},
    {"gs750a-3", 0x094d0e9ccdd0bb3e, 763702, false},
    {"gs750a-4", 0xf1e514aef017b1d4, 763887, false},
    {"gs750a-5", 0xf5ab9cb998917261, 763614, false},
    {"gs750b-1", 0x58232445236b94d8, 797026, false},
    {"gs750b-2", 0x3409edeb8f76bee6, 796170, false},
    {"gs750b-3", 0x83403ada16297ba7, 796589, false},
    {"gs750b-4", 0xab342c72945018bf, 796709, false},
    {"gs750b-5", 0xb74e7d9535fca10e, 796365, false},
    {"gs750c-1", 0x0d0ed63912bfc746, 900363, true},
    {"gs750c-2", 0x3b0cca8984c998bf, 897886, true},
    {"gs750c-3", 0xe24008bbd8f3533a, 901089, true},
    {"gs750c-4", 0x0787ad372787b41d, 901239, true},
    {"gs750c-5", 0x9346cfdcab6162fd, 900216, true},
}};

template <typename Key>
const KnownInstance* find_by(Key KnownInstance::*field, const Key& key) {
  for (const auto part : {std::span<const KnownInstance>(catalogue), p_median_catalogue()}) {
    if (const auto found = std::ranges::find(part, key, field); found != part.end()) return &*found;
  }
  return nullptr;
}

}  // namespace

const KnownInstance* find_by_fingerprint(std::uint64_t fingerprint) {
  return find_by(&KnownInstance::fingerprint, fingerprint);
}

const KnownInstance* find_known_instance(std::string_view name) {
  return find_by<std::string_view>(&KnownInstance::name, lower(name));
}

}  // namespace uflab
