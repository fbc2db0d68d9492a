#pragma once

#include "decoders/cube/cube.h"
#include "decoders/schedule.h"

namespace gr::bmpgmdd {

// One thread's decoder of a three-dimensional code.
class CubeAlgorithm {
public:
    virtual ~CubeAlgorithm() = default;

    // This is called when the cube holds a new frame, and all its sides have been refreshed.
    virtual void start() {}

    // Decodes every word of one side, and returns the number of BDD calls that this took.
    virtual size_t step(size_t side) = 0;

    // Writes the decisions of the last step into the cube's cells, unless they are there already.
    // The call does not change how the frame is decoded.
    virtual void decide() {}
};

using MakeCubeAlgorithm = std::unique_ptr<CubeAlgorithm>(Cube& cube, const Schedule& schedule);

MakeCubeAlgorithm make_cube_ibdd, make_cube_tpd;

} // namespace gr::bmpgmdd
