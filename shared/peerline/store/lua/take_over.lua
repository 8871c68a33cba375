-- Stamps a store with a release's fields, which begins its upgrade, unless another has done so since the stamp was read.
-- ARGV: the format and the generation that were read, then the fields. Answers with the stamp.
local held = redis.call('HMGET', KEYS[1], 'format', 'generation')
local generation = held[2] and #held[2] <= 12 and string.match(held[2], '^%d+$') or '0'
if tonumber(held[1]) == tonumber(ARGV[1]) and tonumber(generation) == tonumber(ARGV[2]) then
  redis.call('HDEL', KEYS[1], 'leader', 'lease', 'epoch', 'reached')
  redis.call('HSET', KEYS[1], 'generation', ARGV[2] + 1, unpack(ARGV, 3))
end
return redis.call('HGETALL', KEYS[1])
