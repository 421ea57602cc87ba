echo packet,hops,note
for packet in 1 2 3; do
  echo "$packet,$(($1 / packet % 5 + 1)),None"
done | sed '1s/None/first/'
