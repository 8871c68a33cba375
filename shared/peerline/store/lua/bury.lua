-- Moves a pending entry to the dead letters. ARGV: group, entry id, the letter, and whether it holds up a filing.
local stream, dead, stuck = unpack(KEYS)
if #redis.call('XPENDING', stream, ARGV[1], ARGV[2], ARGV[2], 1) == 0 then return 0 end
local id = redis.call('XADD', dead, '*', 'json', ARGV[3])
if ARGV[4] == '1' then redis.call('SADD', stuck, id) end
return redis.call('XACK', stream, ARGV[1], ARGV[2])
