-- Publishes issuers' ratios, moves their cursors and acknowledges the entries that asked for it, all at once.
-- Results carry the log's length, and the higher length wins downstream, so a log that has grown meanwhile is no
-- conflict. Only a log that a failover has cut back is; then nothing is written and 0 is returned.
-- After the group and the ids to acknowledge, ARGV has for each issuer: its id, that length, the index's record of
-- the last entry (empty if the index was of no use), and the event.
local log_of, index_of, calculated, filings, ratios = unpack(KEYS)
local call, group, acks, issuers = redis.call, ARGV[1], tonumber(ARGV[2]), {}

for at = acks + 3, #ARGV, 4 do
  local issuer, length, tip = ARGV[at], ARGV[at + 1], ARGV[at + 2]
  if tip == '' then
    if call('LLEN', log_of .. issuer) < tonumber(length) then return 0 end
  elseif call('GETRANGE', index_of .. issuer, (length - 1) * #tip, length * #tip - 1) ~= tip then
    return 0
  end
  issuers[#issuers + 1] = issuer
end
local moved = {}
for number, cursor in ipairs(#issuers > 0 and call('HMGET', calculated, unpack(issuers)) or {}) do
  local at = acks + 4 * number - 1
  call('XADD', ratios, '*', 'json', ARGV[at + 3])
  if tonumber(ARGV[at + 1]) > (tonumber(cursor) or 0) then
    moved[#moved + 1], moved[#moved + 2] = ARGV[at], ARGV[at + 1]
  end
end
if #moved > 0 then call('HSET', calculated, unpack(moved)) end
call('XACK', filings, group, unpack(ARGV, 3, acks + 2))
return 1
