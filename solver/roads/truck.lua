-- OSRM's profile `car`, without the ways and nodes that have a tag which a vehicle is too large for.

local banned = {}  -- by key and value

local function ban(key, value)
  banned[key] = banned[key] or {}
  banned[key][value] = true
end

%s
local function is_for_access(text)
  return text:find("destination") or text:find("delivery")
end

-- As "except for loading" under a sign. No lorry gets under a bridge by that.
local function spares_deliveries(way, key, value)
  local exception = way:get_value_by_key(key .. ":conditional") or ""
  local is_lifted = exception:find("^none *@") and is_for_access(exception)
  local is_legal = key:find("^maxweight") or key:find("^maxlength")
  return is_for_access(value) or (is_legal and is_lifted)
end

local function process_truck_way(profile, way, result, relations)
  car.process_way(profile, way, result, relations)
  if result.forward_mode == mode.inaccessible and result.backward_mode == mode.inaccessible then
    return
  end
  for key, values in pairs(banned) do
    local value = way:get_value_by_key(key)
    if value and values[value] then
      for direction, opposite in pairs({ forward = ":backward", backward = ":forward" }) do
        if not key:find(opposite) then
          if spares_deliveries(way, key, value) then
            result[direction .. "_restricted"] = true
          else
            result[direction .. "_mode"] = mode.inaccessible
          end
        end
      end
    end
  end
end

local function process_truck_node(profile, node, result, relations)
  car.process_node(profile, node, result, relations)
  for key, values in pairs(banned) do
    local value = node:get_value_by_key(key)
    local is_measured = key == "barrier" and node:get_value_by_key("maxheight")
    if value and values[value] and not is_measured and not spares_deliveries(node, key, value) then
      if obstacle_map then
        obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
      else  -- before OSRM 6
        result.barrier = true
      end
    end
  end
end

return {
  setup = car.setup,
  process_way = process_truck_way,
  process_node = process_truck_node,
  process_turn = car.process_turn,
}
