-- How far behind some queues of one slot are, seen at one instant.
-- KEYS: a hash of counts, then each queue's stream, dead letters and stuck set. ARGV: each queue's group.
local function group_info(stream, name)
  if redis.call('EXISTS', stream) == 0 then return nil end
  for _, fields in ipairs(redis.call('XINFO', 'GROUPS', stream)) do
    local info = {}
    for at = 1, #fields, 2 do info[fields[at]] = fields[at + 1] end
    if info.name == name then return info end
  end
end

local time, queues = redis.call('TIME'), {}
local now = time[1] * 1000 + math.floor(time[2] / 1000)
for number, group in ipairs(ARGV) do
  local stream, dead, stuck = unpack(KEYS, 3 * number - 1, 3 * number + 1)
  local info, length = group_info(stream, group) or {pending = 0}, redis.call('XLEN', stream)
  -- Not by an exclusive range, which is an error after the highest id.
  local delivered = info['last-delivered-id'] or '0-0'
  local near = redis.call('XRANGE', stream, delivered, '+', 'COUNT', 2)
  local unread = near[near[1] and near[1][1] == delivered and 2 or 1]
  -- The server's own lag is absent or too high once entries have been trimmed or deleted.
  local lag = unread and math.max(1, math.min(info.lag or length, length)) or 0
  local oldest = info.pending > 0 and redis.call('XPENDING', stream, group)[2] or unread and unread[1]
  local age = oldest and math.max(0, now - string.match(oldest, '%d+')) or 0
  queues[number] = {lag, info.pending, age, redis.call('XLEN', dead), redis.call('SCARD', stuck)}
end
local counts = redis.call('HMGET', KEYS[1], 'filings', 'withdrawals')
return {tonumber(counts[1] or 0), tonumber(counts[2] or 0), queues}
