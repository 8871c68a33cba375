-- Raises a partition's epoch to ARGV[1]. It never falls, though a stalled rebuild may ask for that.
local held = string.match(redis.call('HGET', KEYS[1], 'epoch') or '', '^%d+$') or '0'
redis.call('HSET', KEYS[1], 'epoch', #held < 12 and tonumber(held) > tonumber(ARGV[1]) and held or ARGV[1])
