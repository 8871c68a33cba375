-- Removes a dead letter (ARGV[1]) and, if its entry is given (ARGV[2]), puts that back on its stream.
local stream, dead, stuck = unpack(KEYS)
if #redis.call('XRANGE', dead, ARGV[1], ARGV[1]) == 0 then return 0 end
if ARGV[2] then redis.call('XADD', stream, '*', 'json', ARGV[2]) end
redis.call('SREM', stuck, ARGV[1])
return redis.call('XDEL', dead, ARGV[1])
