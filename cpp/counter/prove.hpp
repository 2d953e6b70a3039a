// A count with its proof.
//
// The count comes first, and writes nothing. The proof then justifies the preprocessing that was
// kept, so it holds no step of a discarded trial or an abandoned round. It ends in the way of the
// method that won: with the order of joins or dense tables, with the blocks of finite domains, with
// the gates of a diagram, or with the circuit of a search, which runs once more for that.
#pragma once

#include "base/formula.hpp"
#include "sat/proof_writer.hpp"

namespace loenda {

using CountSink = std::function<void(const Number&)>;

// `formula` is what Formula::from_dimacs made of `input`, with its roles and exact weights.
// `report` gets the count as soon as it is known. For `standard` SCPOG the parameters must leave
// out what that cannot justify; counter/proving.py sees to it.
void prove(Formula formula, std::span<const int32_t> input, bool standard,
           const ProofWriter::Sink& sink, const CountSink& report, Control& control);

}  // namespace loenda
