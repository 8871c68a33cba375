-- Drops the entries that every group has finished with. ARGV: a group that must exist (or ''), and how many to keep.
local stream, required, keep = KEYS[1], ARGV[1], tonumber(ARGV[2])
local spare = redis.call('XLEN', stream) - keep
if spare <= 0 then return 0 end

-- Each half of an id has 64 bits, which a Lua number would round. So ids stay text.
local function padded(id)
  return (string.gsub(id, '%d+', function(half) return string.rep('0', 20 - #half) .. half end))
end

local function first_unfinished(group)
  if group.pending > 0 then return redis.call('XPENDING', stream, group.name)[2] end
  local delivered = group['last-delivered-id']
  for _, entry in ipairs(redis.call('XRANGE', stream, delivered, '+', 'COUNT', 2)) do
    if entry[1] ~= delivered then return entry[1] end
  end
end

local found, needed = required == '', nil
for _, fields in ipairs(redis.call('XINFO', 'GROUPS', stream)) do
  local group = {}
  for at = 1, #fields, 2 do group[fields[at]] = fields[at + 1] end
  found = found or group.name == required
  local id = first_unfinished(group)
  if id and (not needed or padded(id) < padded(needed)) then needed = id end
end
if not found then return 0 end
if not needed then return redis.call('XTRIM', stream, 'MAXLEN', keep) end
if keep == 0 then return redis.call('XTRIM', stream, 'MINID', needed) end
return redis.call('XTRIM', stream, 'MINID', '~', needed, 'LIMIT', spare)
