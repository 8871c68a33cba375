-- For each issuer (ARGV, from the second): its index, the length of its log, and the entries that have not been
-- calculated, all at one instant. It stops after the issuer with which it has read ARGV[1] entries.
-- If one of their logs is marked as damaged, it answers only with that.
local log_of, index_of, calculated, counts, damaged = unpack(KEYS)
local call, wanted = redis.call, tonumber(ARGV[1])
local found, cursors = {call('HGET', counts, 'epoch')}, call('HMGET', calculated, unpack(ARGV, 2))
for _, damage in ipairs(call('HMGET', damaged, unpack(ARGV, 2))) do
  if damage then return damage end
end
for at = 2, #ARGV do
  local log, done = log_of .. ARGV[at], string.match(cursors[at - 1] or '', '^[1-9]%d*$') or '0'
  local new = call('LRANGE', log, done, '-1')
  found[at] = {call('GET', index_of .. ARGV[at]), #new > 0 and done + #new or call('LLEN', log), new}
  wanted = wanted - #new
  if wanted <= 0 then break end
end
return found
