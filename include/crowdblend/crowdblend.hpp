// The whole C++ API of the core library.
#pragma once

#include "crowdblend/blend_space.hpp"
#include "crowdblend/blend_tree.hpp"
#include "crowdblend/buffers.hpp"
#include "crowdblend/clip_bank.hpp"
#include "crowdblend/conditioning.hpp"
#include "crowdblend/crowd.hpp"
#include "crowdblend/description.hpp"
#include "crowdblend/evaluate.hpp"
#include "crowdblend/kernel.hpp"
#include "crowdblend/playback.hpp"
#include "crowdblend/pose.hpp"
#include "crowdblend/result.hpp"
#include "crowdblend/skeleton.hpp"
#include "crowdblend/views.hpp"
