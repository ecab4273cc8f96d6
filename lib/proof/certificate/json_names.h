// The words of the certificate format, shared by its reader and its writer.
#ifndef EPSIM_PROOF_CERTIFICATE_JSON_NAMES_H_
#define EPSIM_PROOF_CERTIFICATE_JSON_NAMES_H_

#include <array>
#include <string_view>

namespace epsim::internal {

inline constexpr std::string_view kCertificateFormat = "epsim-certificate";
inline constexpr unsigned kLatestCertificateVersion = 4;

// Each is in the order of its enum.
inline constexpr std::array<std::string_view, 4> kClaimNames = {"related", "unrelated", "distance",
                                                                "kantorovich-at-most"};
inline constexpr std::array<std::string_view, 5> kRelationNames = {
    "bisimulation", "simulation", "two-way", "apriori-simulation", "apriori-bisimulation"};
inline constexpr std::array<std::string_view, 2> kMissingNames = {"fail", "zero"};
inline constexpr std::array<std::string_view, 2> kSideNames = {"left", "right"};
inline constexpr std::array<std::string_view, 5> kOperatorNames = {"and", "or", "dual", "label",
                                                                   "step"};
inline constexpr std::string_view kBlockOperatorName = "block";
inline constexpr std::string_view kWeightedOperatorName = "weighted";
inline constexpr std::string_view kRateOperatorName = "rate";

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_CERTIFICATE_JSON_NAMES_H_
