-- Drops the entries that every group has finished with. ARGV: a group that must exist (or ''), and how many to keep.
local stream, required, keep = KEYS[1], ARGV[1], tonumber(ARGV[2])
local spare = redis.call('XLEN', stream) - keep
if spare <= 0 then return 0 end

local found, ms, sequence = required == '', math.huge, 0
for _, fields in ipairs(redis.call('XINFO', 'GROUPS', stream)) do
  local info = {}
  for at = 1, #fields, 2 do info[fields[at]] = fields[at + 1] end
  found = found or info.name == required
  local id = info.pending > 0 and redis.call('XPENDING', stream, info.name)[2] or info['last-delivered-id']
  local its_ms, its_sequence = string.match(id, '(%d+)-(%d+)')
  its_ms, its_sequence = tonumber(its_ms), tonumber(its_sequence) + (info.pending > 0 and 0 or 1)
  if its_ms < ms or (its_ms == ms and its_sequence < sequence) then ms, sequence = its_ms, its_sequence end
end
if not found then return 0 end
if ms == math.huge then return redis.call('XTRIM', stream, 'MAXLEN', keep) end
local first_needed = string.format('%.0f-%.0f', ms, sequence)
if keep == 0 then return redis.call('XTRIM', stream, 'MINID', first_needed) end
return redis.call('XTRIM', stream, 'MINID', '~', first_needed, 'LIMIT', spare)
