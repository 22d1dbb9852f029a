; CRC and frame kernel for ARM Thumb. It works on the buffer that follows its code, so it can be loaded anywhere.
; frames.ts has the same two functions in TypeScript, and calls these by the offsets of the first two instructions.

  b crc
  b seal

; crc(offset, count, seed): the CRC-16/XMODEM of `count` bytes of the buffer, carried on from `seed`.
crc:
  adr r3, buffer
  add r0, r0, r3
  add r1, r1, r0
  push {r4}
  b test
; One byte at a time without a table: x = top byte ^ data, x ^= x >> 4, crc = crc << 8 ^ x << 12 ^ x << 5 ^ x.
next:
  ldrb r3, [r0, #0]
  add r0, #1
  lsr r4, r2, #8
  eor r3, r4
  lsr r4, r3, #4
  eor r3, r4
  lsl r2, r2, #8
  eor r2, r3
  lsl r4, r3, #5
  eor r2, r4
  lsl r4, r3, #12
  eor r2, r4
  lsl r2, r2, #16
  lsr r2, r2, #16
test:
  cmp r0, r1
  bne next
  mov r0, r2
  pop {r4}
  bx lr

; seal(header, first, second): a whole frame at the start of the buffer. `header` is address << 8 | command.
; The two values take four bytes each for command 37 and two for command 34, which bit 0 tells apart.
seal:
  adr r3, buffer
  push {r4, r5, r6, lr}
  add r4, r3, #0
  mov r5, #1
  and r5, r0
  lsl r5, r5, #4
  add r5, #8
  mov r6, r2
  mov r3, #8
  bl put
  mov r0, r1
  mov r3, r5
  bl put
  mov r0, r6
  mov r3, r5
  bl put
  lsr r1, r5, #2
  add r1, #4
  mov r0, #0
  mov r2, #0
  bl crc
  mov r3, #8
  bl put
  pop {r4, r5, r6, pc}

; Stores r0 at r4, most significant byte first, and advances r4. r3 is the shift of the first byte. Uses r2.
put:
  mov r2, r0
  lsr r2, r3
  strb r2, [r4, #0]
  add r4, #1
  sub r3, #8
  bpl put
  bx lr

; The assembler refuses an `adr` unless both it and the buffer lie on a multiple of four bytes.
buffer:
