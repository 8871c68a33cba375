-- Takes or renews the lead of an upgrade, and answers with whether the caller has it.
-- ARGV: the generation, the caller's name, milliseconds for which to hold it, and then any fields to set in the stamp.
-- An empty stage ends the upgrade.
local meta, time = KEYS[1], redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local stage, generation, leader, lease = unpack(redis.call('HMGET', meta, 'stage', 'generation', 'leader', 'lease'))
if not stage or (tonumber(generation) or 0) ~= tonumber(ARGV[1]) then return 0 end
-- Either way round, since a clock may be put back.
if leader ~= ARGV[2] and math.abs(now - (tonumber(lease) or 0)) < tonumber(ARGV[3]) then return 0 end
redis.call('HSET', meta, 'leader', ARGV[2], 'lease', string.format('%.0f', now), unpack(ARGV, 4))
if redis.call('HGET', meta, 'stage') == '' then redis.call('HDEL', meta, 'stage', 'leader', 'lease', 'epoch', 'reached') end
return 1
