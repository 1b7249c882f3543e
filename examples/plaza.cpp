#include "examples/plaza.hpp"

#include <DetourCommon.h>
#include <DetourNavMeshBuilder.h>

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace {

constexpr float agent_radius = 0.25f;

void require(bool done, const char* step) {
  if (!done) throw std::runtime_error(std::string("Detour could not ") + step);
}

/// Four quadrilaterals, from the plaza's edges to those of the fountain.
void build_mesh(dtNavMesh& mesh, int width, int depth) {
  constexpr unsigned short edge = 0xffff;
  std::vector<unsigned short> corners;
  const auto add_rectangle = [&](int reach_x, int reach_z) {
    for (const auto& [x, z] : {std::pair(-1, -1), {-1, 1}, {1, 1}, {1, -1}}) {
      for (const int value : {width / 2 + x * reach_x, 0, depth / 2 + z * reach_z})
        corners.push_back(static_cast<unsigned short>(value));
    }
  };
  add_rectangle(width / 2, depth / 2);
  add_rectangle(Plaza::fountain_reach, Plaza::fountain_reach);
  // Four corners, then the neighbour across each side.
  const unsigned short polygons[][8] = {{0, 1, 5, 4, edge, 1, edge, 3},
                                        {1, 2, 6, 5, edge, 2, edge, 0},
                                        {2, 3, 7, 6, edge, 3, edge, 1},
                                        {3, 0, 4, 7, edge, 0, edge, 2}};
  const unsigned short flags[] = {1, 1, 1, 1};
  const unsigned char areas[] = {0, 0, 0, 0};
  dtNavMeshCreateParams params{};
  params.verts = corners.data();
  params.vertCount = 8;
  params.polys = &polygons[0][0];
  params.polyFlags = flags;
  params.polyAreas = areas;
  params.polyCount = 4;
  params.nvp = 4;
  dtVset(params.bmax, static_cast<float>(width), 1, static_cast<float>(depth));
  params.cs = params.ch = 1;
  params.walkableHeight = 2;
  params.walkableRadius = agent_radius;
  params.walkableClimb = 0.5f;
  unsigned char* data = nullptr;
  int size = 0;
  require(dtCreateNavMeshData(&params, &data, &size), "build the mesh");
  require(dtStatusSucceed(mesh.init(data, size, DT_TILE_FREE_DATA)), "load the mesh");
}

}  // namespace

Plaza::Plaza(int width, int depth, int capacity) {
  build_mesh(mesh_, width, depth);
  require(crowd_.init(capacity, agent_radius, &mesh_), "create the crowd");
  // Few samples, because avoidance is most of the running time.
  dtObstacleAvoidanceParams avoidance = *crowd_.getObstacleAvoidanceParams(0);
  avoidance.velBias = 0.5f;
  avoidance.adaptiveDivs = 5;
  avoidance.adaptiveRings = 2;
  avoidance.adaptiveDepth = 1;
  crowd_.setObstacleAvoidanceParams(0, &avoidance);
}

int Plaza::add_agent(float x, float z, float speed) {
  const float start[] = {x, 0, z};
  dtCrowdAgentParams params{};
  params.radius = agent_radius;
  params.height = 1.8f;
  params.maxAcceleration = 4;
  params.maxSpeed = speed;
  params.collisionQueryRange = 1.5f;
  params.pathOptimizationRange = 15;
  params.updateFlags = DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OPTIMIZE_VIS | DT_CROWD_OBSTACLE_AVOIDANCE;
  require(crowd_.addAgent(start, &params) == count_, "add an agent");
  return count_++;
}

void Plaza::send(int agent, float x, float z) {
  const float goal[] = {x, 0, z};
  dtPolyRef polygon = 0;
  float nearest[3];
  crowd_.getNavMeshQuery()->findNearestPoly(goal, crowd_.getQueryExtents(), crowd_.getFilter(0), &polygon, nearest);
  require(crowd_.requestMoveTarget(agent, polygon, nearest), "set a goal");
}

void Plaza::stop() {
  for (int index = 0; index < count_; ++index) {
    crowd_.resetMoveTarget(index);
    crowd_.getEditableAgent(index)->params.updateFlags = 0;
  }
}

bool Plaza::has_arrived(const dtCrowdAgent& agent) {
  return agent.targetState != DT_CROWDAGENT_TARGET_NONE && dtVdist2D(agent.npos, agent.targetPos) < 2;
}
